listen: "[::]:25570"
server:
  dir: game
  jar: paper.jar
  java: jdk/bin/java
  jvmArgs: [-Xms1G, -Xmx2G]
  args: [nogui, --forceUpgrade]
  port: 25571
  startTimeout: 10m
  stopTimeout: 90s
proxy:
  mode: inspect
  identity: velocity
  forwardingSecret: a-sample-and-no-secret
  onlineMode: true
  trustNames: true
  sessionServer: https://sessions.example.org
  preventProxyConnections: false
network:
  trustedProxies: [10.0.0.0/8, "2001:db8::1"]
  sendProxyProtocol: v2
  loopbackAliases: false
status:
  motd: "&6Welcome"
  icon: icon.png
  cache: 500ms
limits:
  connections: 900
  connectionsPerAddress: 9
  logins: 800
  loginsPerAddress: 8
  exempt: [192.0.2.7]
  mebibytesPerSecond: 7
  handshakeTimeout: 6s
  loginTimeout: 40s
  configurationTimeout: 3m
  stallTimeout: 30s
restart:
  schedule: "30 5 * * 1"
  timeZone: Europe/Berlin
  waitUntilEmpty: 1h 30m
  warnings: [10m, 30s]
hooks:
  afterStop: [backup, --all]
  beforeStart: [update]
  timeout: 20m
sleep:
  whenEmptyFor: 45m
hold:
  enabled: false
  limit: 5m
  pace: 20ms
  joiners: 50
  stopMessages: [Back soon]
peel:
  enabled: true
  onStart: true
  coolDown: 6d 12h
  undoExpiry: 14d
  minInhabited: 5s
  margin: 4
  keepSpawn: 8
  keepPlayers: false
  keepPortals: 5
  keepEndIsland: 20
  keepStructures: false
  keepEntities: false
  keepRecent: 2d
  blendEdges: true
  sweepOrphans: true
  keepQuery: '#Entities > 50'
  removeQuery: 'xPos > 1000 AND InhabitedTime < "1 minute"'
  exact: true
  trustCounter: true
  allDimensions: true
  dimensions:
    the_end: { enabled: false }
    the_nether: { minInhabited: 40, margin: 1, keepQuery: false }
plugins:
  - where
  - use: keep
    config: { quota: 50 }
watchPlugins: true
admin:
  listen: 0.0.0.0:25581
  hosts: [admin.example.org]
  certificate: tls/chain.pem
  key: tls/key.pem
  reverseProxy: true
log:
  level: debug
  format: json
