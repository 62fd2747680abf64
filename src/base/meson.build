sources += files(
  'interrupt.c',
  'library.c',
  'memory.c',
  'method.c',
  'notes.c',
  'pages.c',
  'pool.c',
  'quota.c',
  'spec.c',
  'status.c',
  'team.c',
)
