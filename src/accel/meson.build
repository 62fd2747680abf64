field_sources += files('accel.c', 'bicgstab.c', 'cg.c', 'gmres.c', 'lanczos.c', 'richardson.c')
accelerators = ['none', 'cg', 'gmres', 'bicgstab']
