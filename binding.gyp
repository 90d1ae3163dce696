{
  'targets': [
    {
      'target_name': 'gensvm_pcp',
      'sources': ['<!@(node scripts/native-config.js sources)'],
      'include_dirs': ['native', 'src', '<!(node -p "require(\'node-addon-api\').include_dir")'],
      'defines': [
        'NAPI_VERSION=8',
        'NAPI_CPP_EXCEPTIONS',
        'NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS',
        '<!@(node scripts/native-config.js defines)',
      ],
      'libraries': ['<!@(node scripts/native-config.js libraries)'],
      'cflags!': ['-fno-exceptions', '-fno-omit-frame-pointer'],
      'cflags_cc!': ['-fno-exceptions', '-fno-rtti', '-fno-strict-aliasing'],
      'cflags_cc': [
        '-std=gnu++17',
        '-fvisibility=hidden',
        '-fvisibility-inlines-hidden',
        '<!@(node scripts/native-config.js flags)',
      ],
      # Pool threads outlive the worker thread that loaded the addon, so it is never unloaded.
      'ldflags': ['-Wl,-z,nodelete', '-Wl,--exclude-libs,ALL'],
    },
  ],
}
