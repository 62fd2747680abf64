sources += files('auto.c')
