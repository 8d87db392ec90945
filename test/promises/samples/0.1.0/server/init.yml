# Every key is described in Russet's docs/configuration.md.

# Where players connect. The server itself is moved to a private port.
listen: 0.0.0.0:25570

server:
  jar: paper.jar
  jvmArgs: [-Xmx4G]

restart:
  # With no schedule, a restart and its peel come only when you ask for one.
  # schedule: "0 4 * * *"  # every day at 04:00
  warnings: [5m, 1m, 10s]

peel:
  # At each planned restart, remove the chunks that players have spent at most minInhabited in.
  enabled: true
  minInhabited: 0  # ticks, or a duration such as 5s
