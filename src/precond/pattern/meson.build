sources += files('levels.c')
field_sources += files('eliminate.c', 'ilu.c')
preconditioners += ['ic', 'ilu', 'mic', 'milu', 'ric', 'rilu']
