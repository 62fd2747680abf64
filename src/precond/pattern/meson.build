sources += files('levels.c')
field_sources += files(
  'blocks.c',
  'dkr.c',
  'eliminate.c',
  'exchange.c',
  'ilu.c',
  'pivots.c',
  'positions.c',
  'relaxed.c',
  'sip.c',
)
preconditioners += ['ic', 'ilu', 'mic', 'milu', 'ric', 'rilu', 'dkr', 'iccg3', 'sip']
