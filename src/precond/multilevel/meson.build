sources += files('blocks.c', 'split.c')
field_sources += files(
  'aggregate.c',
  'amg.c',
  'classical.c',
  'coarsest.c',
  'cycle.c',
  'gmg.c',
  'hierarchy.c',
  'nodal.c',
  'smoothed.c',
  'smoother.c',
  'strength.c',
  'survey.c',
  'truncate.c',
  'weights.c',
)
preconditioners += ['amg', 'gmg']
