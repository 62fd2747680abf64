sources += files('schedule.c', 'simd.c', 'work.c')
field_sources += files('encode.c', 'lanczos.c', 'layout.c', 'pair.c', 'passes.c', 'triangular.c', 'vector.c')

# The inner loops, once for each SIMD form and field.
simd_forms = {'portable': ['-DPACK_DOUBLES=2']}
if host_machine.cpu_family() == 'x86_64'
  simd_forms += {
    'avx2': ['-DPACK_DOUBLES=4', '-mavx2'],
    'avx512': ['-DPACK_DOUBLES=8', '-mavx512f', '-mavx512vl', '-mavx512dq'],
  }
endif
foreach form, form_flags : simd_forms
  foreach field, field_flags : fields
    parts += static_library(
      'loops_@0@_@1@'.format(form, field),
      'loops.c',
      # The SIMD here is explicit. The vectoriser would fuse complex products and change their bits.
      c_args: [form_flags, field_flags, '-DLOOPS_NAME=loops_' + form, '-fno-tree-vectorize'],
      include_directories: source_root,
    )
  endforeach
endforeach
