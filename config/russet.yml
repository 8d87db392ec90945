# yaml-language-server: $schema=./russet.schema.json
#
# A Paper server that restarts every night and is peeled once a week. Every key has a default, and
# docs/configuration.md lists them all. Paths are relative to this file.

# Where players connect. The server itself is moved to a private port.
listen: 0.0.0.0:25565

server:
  dir: .
  jar: paper.jar
  # Or, in place of jar, one of:
  # command: [./run.sh]      # a start script that passes its arguments on
  # address: 10.0.0.2:25565  # a server run elsewhere, which is only fronted
  jvmArgs: [-Xms4G, -Xmx4G]
  args: [nogui]

proxy:
  mode: auto
  identity: auto # or velocity, bungeecord, to take such a proxy's place

restart:
  schedule: "0 4 * * *" # minute, hour, day, month, weekday
  timeZone: Europe/Berlin
  waitUntilEmpty: 1h # with players online, restart when the last one leaves, or at 05:00
  warnings: [5m, 1m, 10s]

# hooks:
#   afterStop: [./backup.sh, /srv/backups] # if it fails, there is no peel

# sleep:
#   whenEmptyFor: 30m # stop the server until a player joins who is allowed in

peel:
  enabled: true
  minInhabited: 5s # chunks that players spent at most this long near are removed
  coolDown: 6d 12h # a little under a week, so that the seventh restart is not a second too early
  dimensions:
    the_end:
      enabled: false # or its cities would come back with fresh loot
    the_nether:
      margin: 4

plugins: # paths, packages and shipped plugins
  - where
  # - use: ./my-plugin
  #   config: { greeting: Hello }

admin:
  listen: 127.0.0.1:25580 # the dashboard and the API, or off

log:
  format: pretty # or json
