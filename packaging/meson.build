scripts = meson.project_source_root() / 'scripts'

# They take the program's name, since ImageMagick owns `compare`.
install_data(
  scripts / 'compare',
  scripts / 'plot-history',
  rename: ['itsolve-compare', 'itsolve-plot-history'],
  install_dir: get_option('bindir'),
  install_mode: 'rwxr-xr-x',
)

install_data(
  scripts / 'completion/itsolve.bash',
  rename: 'itsolve',
  install_dir: get_option('datadir') / 'bash-completion/completions',
)
install_data(scripts / 'completion/_itsolve', install_dir: get_option('zsh_completions'))
