// Every key of russet.yml. After a change, `npm run reference` rewrites the JSON Schema and the manual's table.
import type { z } from 'zod'
import { admin } from './admin-section.ts'
import { hooks, restart, sleep } from './cycle-sections.ts'
import * as field from './fields.ts'
import { hold } from './hold-section.ts'
import { limits, network, status } from './network-sections.ts'
import { peel } from './peel-section.ts'
import { plugins, watchPlugins } from './plugins-section.ts'

const server = field.section({
  dir: field.path.prefault('.').describe("The server's folder, in which it is run."),
  jar: field.path
    .optional()
    .describe('The jar to run. With no `jar`, `command` or `address`, it is `server.jar` in `server.dir`.'),
  command: field.command
    .optional()
    .describe('In place of `jar`: a program and its arguments, to which `--port` and `args` are added.'),
  address: field.remoteAddress
    .optional()
    .describe(
      'In place of `jar`: `host:port` of a server run elsewhere, which is never restarted or peeled.',
    ),
  java: field.path.prefault('java').describe('The Java that runs `jar`: a name on the `PATH`, or a path.'),
  jvmArgs: field.words.prefault(['-Xmx4G']).describe('Arguments for Java, before `-jar`.'),
  // Without dashes, since Spigot and Paper before 1.15.2 refuse to start with an option that they do not know.
  args: field.words.prefault(['nogui']).describe('Arguments for the server, after `--port`.'),
  port: field.port
    .prefault('auto')
    .describe("The server's private port. `auto` takes a free one at each start."),
  startTimeout: field.timeout
    .prefault('30m')
    .describe('How long the server gets to become ready. After that it is ended, which counts as a crash.'),
  stopTimeout: field.timeout
    .prefault('150s')
    .describe('How long the server gets after `stop` before SIGTERM, and as long again before SIGKILL.'),
})

const proxy = field.section({
  mode: field
    .oneOf('auto', 'inspect', 'relay')
    .prefault('auto')
    .describe(
      '`inspect` reads packets or refuses the player, `relay` copies bytes, and `auto` inspects where it can.',
    ),
  identity: field
    .oneOf('auto', 'bridge', 'velocity', 'bungeecord', 'none')
    .prefault('auto')
    .describe('How the server learns who a player is: `auto`, `bridge`, `velocity`, `bungeecord` or `none`.'),
  forwardingSecret: field.secret
    .optional()
    .describe(
      "Velocity's secret or BungeeGuard's token, where Russet cannot read it from the server's files.",
    ),
  onlineMode: field
    .oneOf('auto', true, false)
    .prefault('auto')
    .describe(
      'Whether Russet authenticates the players it inspects: `true`, `false`, or `auto` as the server.',
    ),
  trustNames: field.flag
    .prefault(false)
    .describe(
      'Whether a name in `ops.json` counts for `/russet` and plugins even where nobody checks names.',
    ),
  sessionServer: field.url
    .prefault('https://sessionserver.mojang.com')
    .describe('The service that Russet asks whether a player has authenticated.'),
  preventProxyConnections: field
    .oneOf('auto', true, false)
    .prefault('auto')
    .describe(
      'Whether an inspected player must connect from the address they signed in from. `auto` is as the server.',
    ),
})

const log = field.section({
  level: field
    .oneOf('debug', 'info', 'warn', 'error')
    .prefault('info')
    .describe('The least that is logged: `debug`, `info`, `warn` or `error`.'),
  format: field
    .oneOf('pretty', 'json')
    .prefault('pretty')
    .describe('How the log appears on standard error: `pretty`, or `json` for one object a line.'),
})

export const SERVER_SOURCES = ['jar', 'command', 'address'] as const

export const configSchema = field
  .section({
    listen: field.listenAddress
      .prefault('0.0.0.0:25565')
      .describe('Where players connect. `"[::]:25565"` takes IPv6 as well; port 0 takes a free port.'),
    server,
    proxy,
    network,
    status,
    limits,
    restart,
    hooks,
    sleep,
    hold,
    peel,
    plugins,
    watchPlugins,
    admin,
    log,
  })
  .unwrap()
  .superRefine(({ listen, server, proxy, restart, hooks, sleep, peel, admin }, context) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: key.split('.'), message })
    const [first, second] = SERVER_SOURCES.filter((key) => server[key] !== undefined)
    if (second) refuse(`server.${second}`, `cannot go with server.${first}; keep one of the two`)
    if (server.port === listen.port) refuse('server.port', 'must differ from the port of listen')
    if (admin.certificate !== undefined && admin.key === undefined)
      refuse('admin.certificate', 'needs admin.key as well')
    if (admin.key !== undefined && admin.certificate === undefined)
      refuse('admin.key', 'needs admin.certificate as well')
    const { identity } = proxy
    if (identity !== 'auto' && identity !== 'none' && proxy.mode === 'relay')
      refuse('proxy.identity', 'cannot go with proxy.mode: relay, in which Russet authenticates nobody')
    if (identity === 'bridge' && proxy.onlineMode === false)
      refuse('proxy.identity', 'cannot go with proxy.onlineMode: false, which would let anyone in as anyone')
    if (server.address === undefined) return
    if (identity === 'bridge')
      refuse('proxy.identity', 'cannot go with server.address; the bridge needs a server that Russet starts')
    const notOurs = 'cannot go with server.address; Russet restarts and peels only a server that it runs'
    if (restart.schedule !== undefined) refuse('restart.schedule', notOurs)
    if (hooks.afterStop) refuse('hooks.afterStop', notOurs)
    if (hooks.beforeStart) refuse('hooks.beforeStart', notOurs)
    if (sleep.whenEmptyFor !== undefined) refuse('sleep.whenEmptyFor', notOurs)
    if (peel.onStart) refuse('peel.onStart', notOurs)
  })

export type Settings = z.output<typeof configSchema>
