# Publishes the tarball of a version tag, once it has passed on every platform. npm must list this
# workflow as a trusted publisher of the package; no token is stored.
name: Publish

on:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  platforms:
    uses: ./.github/workflows/platforms.yml

  publish:
    needs: platforms
    runs-on: ubuntu-24.04
    permissions:
      id-token: write
    steps:
      - uses: actions/setup-node@v6
        with:
          node-version: 24
      - uses: actions/download-artifact@v7
        with:
          name: tarball
      # The file is there only if the tag names the version in package.json.
      - run: npm publish "./gensvm-pcp-${GITHUB_REF_NAME#v}.tgz" --access public
