sources += files('cover.c')
field_sources += files('coarse.c', 'schwarz.c')
preconditioners += ['schwarz']
