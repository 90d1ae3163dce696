{
  'variables': {
    'blas_linkage': '<!(node scripts/native-config.js blas-linkage)',
    'compiler_flags': ['<!@(node scripts/native-config.js flags)'],
  },
  'targets': [
    {
      'target_name': 'gensvm_pcp',
      'sources': ['<!@(node scripts/native-config.js sources --gyp)'],
      'include_dirs': ['native', 'src', '<!(node -p "require(\'node-addon-api\').include_dir")'],
      'defines': [
        'NAPI_VERSION=8',
        'NAPI_CPP_EXCEPTIONS',
        'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS',
      ],
      'libraries': ['<!@(node scripts/native-config.js blas-libraries --gyp)'],
      'conditions': [
        ['blas_linkage=="static"', {
          'defines': ['GENSVM_PCP_STATIC_BLAS'],
          'ldflags': ['-Wl,--wrap=getenv,--wrap=dgemv_', '-Wl,-T,../native/linalg/library/static_blas.ld'],
        }],
        ['OS!="mac" and OS!="win"', {
          'cflags!': ['-fno-exceptions', '-fno-omit-frame-pointer'],
          'cflags_cc!': ['-fno-exceptions', '-fno-rtti', '-fno-strict-aliasing'],
          'cflags_cc': [
            '-std=gnu++17',
            '-fvisibility=hidden',
            '-fvisibility-inlines-hidden',
            '<@(compiler_flags)',
          ],
          # Pool threads outlive the worker thread that loaded the addon, so it is never unloaded.
          'ldflags': ['-Wl,-z,nodelete', '-Wl,--version-script=../src/exports.map'],
        }],
        ['OS=="mac"', {
          'xcode_settings': {
            'CLANG_CXX_LANGUAGE_STANDARD': 'gnu++17',
            'CLANG_CXX_LIBRARY': 'libc++',
            'GCC_ENABLE_CPP_EXCEPTIONS': 'YES',
            'GCC_ENABLE_CPP_RTTI': 'YES',
            'GCC_INLINES_ARE_PRIVATE_EXTERN': 'YES',
            'GCC_SYMBOLS_PRIVATE_EXTERN': 'YES',
            'MACOSX_DEPLOYMENT_TARGET': '11.0',
            'OTHER_CPLUSPLUSFLAGS': ['<@(compiler_flags)'],
          },
        }],
        ['OS=="win"', {
          # The hot loops use vector extensions that Microsoft's own compiler lacks.
          'msbuild_toolset': 'ClangCL',
          'defines': ['NOMINMAX', '_USE_MATH_DEFINES'],
          'defines!': ['_HAS_EXCEPTIONS=0'],
          'msvs_settings': {
            'VCCLCompilerTool': {
              'ExceptionHandling': 1,
              'RuntimeTypeInfo': 'true',
              'AdditionalOptions': ['<@(compiler_flags)'],
            },
          },
          'copies': [{
            'destination': '<(PRODUCT_DIR)',
            'files': ['<!@(node scripts/native-config.js blas-dll --gyp)'],
          }],
        }],
      ],
    },
  ],
}
