sources += files('order.c')
field_sources += files('mapping.c', 'reduce.c', 'scale.c')
subdir('order')
subdir('scale')
