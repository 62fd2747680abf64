foreach page : ['itsolve.1', 'itsolve-files.5', 'itsolve-methods.7', 'itsolve-performance.7']
  if import('fs').exists(page)
    install_man(page)
  endif
endforeach
