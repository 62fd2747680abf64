sources += files('pipeline.c')
field_sources += files('band.c', 'bic.c', 'lines.c', 'nested.c', 'star.c', 'sweeps.c')
preconditioners += ['bic', 'mbic', 'rbic', 'nested']
