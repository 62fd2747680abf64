# The scripts take the program's name: ImageMagick owns `compare`.
foreach script : ['compare', 'plot-history']
  if import('fs').exists('../scripts' / script)
  install_data(
    '../scripts' / script,
    rename: 'itsolve-' + script,
    install_dir: get_option('bindir'),
    install_mode: 'rwxr-xr-x',
  )
  endif
endforeach
