# Debian's PETSc.pc leaves MPI out, and petscsys.h needs its header.
petsc = [
  dependency('PETSc', version: '>= 3.18', required: get_option('petsc'), include_type: 'system'),
  dependency('mpi', language: 'c', required: get_option('petsc'), include_type: 'system'),
]
has_petsc = petsc[0].found() and petsc[1].found()
