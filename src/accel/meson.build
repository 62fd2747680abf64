field_sources += files('accel.c', 'bicgstab.c', 'cg.c', 'gmres.c', 'richardson.c')
accelerators = ['none', 'cg', 'gmres', 'bicgstab']
