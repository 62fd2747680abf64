sources += files('load.c', 'mmio.c', 'output.c', 'write.c')
libraries += dependency('zlib')
