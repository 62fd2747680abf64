sources += files(
  'generate.c',
  'info.c',
  'options.c',
  'plans.c',
  'solve.c',
  'spectrum.c',
  'sweep.c',
)
