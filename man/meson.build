install_man('itsolve.1', 'itsolve-files.5', 'itsolve-methods.7', 'itsolve-performance.7')
