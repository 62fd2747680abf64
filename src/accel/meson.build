# In the order of `itsolve list`. Each is in the file of its name, but `none` is in richardson.c.
accelerators = [
  'none', 'chebyshev', 'steepest', 'mr',
  'cg', 'fcg', 'cr', 'minres', 'symmlq', 'cocg',
  'cgnr', 'cgne', 'lsqr',
  'orthomin', 'gcr', 'orthodir', 'fom', 'gmres', 'fgmres',
  'bicg', 'cgs', 'bicgstab', 'tfqmr', 'idr',
]
foreach name : accelerators
  field_sources += files(name == 'none' ? 'richardson.c' : name + '.c')
endforeach

field_sources += files(
  'accel.c', 'arnoldi.c', 'basis.c', 'bicgstabl.c', 'directions.c', 'estimate.c', 'paige.c',
)
