server:
  command: [sh, run.sh]
admin:
  listen: off
