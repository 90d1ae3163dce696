# Makes the release tarball, and tests that very file on each system that it has a binary for.
name: Platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  tarball:
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v6
      - uses: mamba-org/setup-micromamba@v2
      - run: npm run release -- --pack-destination release
      - uses: actions/upload-artifact@v6
        with:
          name: tarball
          path: release/*.tgz
          if-no-files-found: error

  test:
    needs: tarball
    name: ${{ matrix.system.name }}, ${{ matrix.backend }}, Node ${{ matrix.node }}
    strategy:
      fail-fast: false
      matrix:
        backend: [native, wasm]
        node: [20, 22, 24, 26]
        system:
          - { name: Linux x64, runner: ubuntu-24.04, container: '' }
          - { name: Linux arm64, runner: ubuntu-24.04-arm, container: '' }
          - { name: Alpine x64, runner: ubuntu-24.04, container: alpine }
          - { name: Windows x64, runner: windows-2022, container: '' }
          - { name: macOS arm64, runner: macos-15, container: '' }
          - { name: macOS x64, runner: macos-15-intel, container: '' }
    runs-on: ${{ matrix.system.runner }}
    container: ${{ matrix.system.container && format('node:{0}-{1}', matrix.node, matrix.system.container) }}
    timeout-minutes: 45
    defaults:
      run:
        shell: sh
    env:
      # Named, so that a native binary that does not load fails, and is not covered by the fallback.
      GENSVM_PCP_BACKEND: ${{ matrix.backend }}
    steps:
      - uses: actions/checkout@v6
      - if: matrix.system.container == ''
        uses: actions/setup-node@v6
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/download-artifact@v7
        with:
          name: tarball

      - name: Install the tarball in a new project
        run: |
          mkdir 'my project'
          cp test/platforms/tour/* test/package/consumers/searches.cjs 'my project'
          cd 'my project'
          echo '{ "private": true }' > package.json
          npm install --ignore-scripts ../gensvm-pcp-*.tgz
          npx gensvm-pcp info
      - name: Fits, searches, checkpoints, Workers and the command
        working-directory: my project
        run: node run.cjs

      - name: The tests of both families, on the tarball's code
        run: |
          npm ci --ignore-scripts
          rm -rf dist
          cp -R 'my project/node_modules/gensvm-pcp/dist' 'my project/node_modules/gensvm-pcp/prebuilds' .
          # The reference data are not in the repository. Without CI, the tests that need them skip.
          unset CI
          npx jest test/gensvm test/pcp test/apportion test/formats
