import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadConfig } from '../../src/app/config/load.ts'
import { remoteIdentity } from '../../src/app/identity/forwarding.ts'
import { identityOf } from '../../src/app/identity/local.ts'
import { readAccountOptions } from '../../src/server/account-options.ts'
import { readServerSettings } from '../../src/server/settings.ts'
import { runIn, wrappedFolder } from '../support/russet-run.ts'
import { BUNGEECORD, BUNGEEGUARD, OFFLINE, runStrict, VELOCITY } from '../support/strict-run.ts'
import { tempDir } from '../support/temp.ts'

const OPEN = { 'server.properties': 'online-mode=false' }
const paper = (settings) => ({ ...OFFLINE, 'config/paper-global.yml': `proxies: {velocity: {${settings}}}` })

/** What Russet makes of a folder, were it to listen on every address. */
function judge(proxy, files) {
  const dir = wrappedFolder({ listen: 25565, proxy }, files)
  return identityOf(loadConfig(join(dir, 'russet.yml'), {}).config, readServerSettings(dir))
}

test.each([
  ['velocity', paper('enabled: false, secret: x'), 'spoofed logins: set proxies.velocity.enabled to true'],
  ['velocity', paper("enabled: true, secret: ''"), 'spoofed logins: set proxies.velocity.secret'],
  [
    'velocity',
    { ...OFFLINE, 'paper.yml': 'settings: {}' },
    'settings.velocity-support.enabled to true in paper.yml',
  ],
  ['velocity', { ...VELOCITY, 'server.properties': '' }, 'set online-mode=false'],
  ['velocity', OFFLINE, 'set proxy.forwardingSecret'],
  [{ identity: 'velocity', forwardingSecret: 'x' }, OPEN, /spoofed logins: .*server-ip=127.0.0.1/],
  [{ identity: 'velocity', forwardingSecret: 'x' }, VELOCITY, 'differs from proxies.velocity.secret'],
  ['bungeecord', { ...BUNGEECORD, ...OPEN }, 'spoofed logins: set server-ip=127.0.0.1'],
  [{ identity: 'bungeecord', forwardingSecret: 'x' }, { ...BUNGEECORD, ...OPEN }, 'spoofed logins'],
  [
    'bungeecord',
    { ...BUNGEECORD, ...OPEN, 'plugins/BungeeGuard/config.yml': 'allowed-tokens: [x]' },
    'spoofed',
  ],
  [
    'bungeecord',
    { ...BUNGEEGUARD, 'plugins/BungeeGuard/config.yml': 'allowed-tokens: [x, goes here]' },
    'spoofed',
  ],
  [
    'bungeecord',
    { ...OFFLINE, 'spigot.yml': 'settings: {bungeecord: false}' },
    'settings.bungeecord to true',
  ],
  ['bridge', OFFLINE, 'set online-mode=true'],
  ['auto', BUNGEECORD, /spoofed logins: .*set listen to 127.0.0.1/],
  ['auto', { ...BUNGEECORD, 'config/FabricProxy-Lite.toml': '' }, 'spoofed logins'],
  ['auto', paper("enabled: true, secret: ''"), 'spoofed logins'],
  ['auto', { ...OFFLINE, 'spigot.yml': 'settings: [' }, 'spigot.yml: '],
  [{ identity: 'bridge', onlineMode: false }, {}, 'proxy.identity: cannot go with proxy.onlineMode'],
  [{ identity: 'velocity', mode: 'relay' }, VELOCITY, 'proxy.identity: cannot go with proxy.mode'],
  [{ identity: 'velocity', forwardingSecret: 123 }, VELOCITY, 'put it in quotes'],
])('%j is refused with %j', (proxy, files, remedy) => {
  expect(() => judge(typeof proxy === 'string' ? { identity: proxy } : proxy, files)).toThrow(remedy)
})

test.each([
  ['auto', {}, false],
  ['auto', { ...OFFLINE, 'spigot.yml': 'settings:\n  bungeecord: false', 'paper.yml': '' }, false],
  ['auto', VELOCITY, true],
  ['auto', BUNGEEGUARD, true],
  ['auto', { 'paper.yml': 'settings:\n  velocity-support:\n    enabled: true' }, true],
  ['auto', { 'config/FabricProxy-Lite.toml': '' }, true],
  ['none', { ...OFFLINE, 'spigot.yml': '\uFEFFsettings:\r\n  bungeecord: yes' }, true],
])('%s with %j: Russet forwards nothing, and another proxy does: %s', (identity, files, forwarding) => {
  const found = judge({ identity }, files)
  expect([found.identity, found.forwarding]).toEqual([undefined, forwarding])
})

test("a private port is not called open where Paper asks for Velocity's secret", () => {
  expect(judge({}, OPEN).warnings).toEqual([expect.stringContaining('open to the network')])
  expect(judge({}, { ...VELOCITY, ...OPEN }).warnings).toEqual([])
})

test.each([
  [
    'velocity',
    paper('enabled: true, secret: x, online-mode: false'),
    'proxies.velocity.online-mode to true in config/paper-global.yml',
  ],
  ['velocity', VELOCITY, undefined],
  [
    'bungeecord',
    { 'config/paper-global.yml': 'proxies: {bungee-cord: {online-mode: false}}' },
    'proxies.bungee-cord.online-mode to true in config/paper-global.yml',
  ],
  [
    'bungeecord',
    { 'paper.yml': 'settings: {bungee-online-mode: false}' },
    'settings.bungee-online-mode to true in paper.yml',
  ],
  ['bungeecord', paper('online-mode: false'), undefined],
  ['bungeecord', {}, undefined],
])(
  '%s with %j: Paper would whitelist and ban by offline UUIDs, unless one sets %s',
  (identity, files, remedy) => {
    const { warnings } = judge({ identity }, identity === 'velocity' ? files : { ...BUNGEECORD, ...files })
    expect(warnings).toEqual(remedy ? [expect.stringContaining(remedy)] : [])
  },
)

test('a server run elsewhere needs a secret, unless it takes BungeeCord on loopback', () => {
  const remote = (identity, host, forwardingSecret) =>
    remoteIdentity({ identity, forwardingSecret }, { host })
  expect(() => remote('velocity', 'localhost')).toThrow('set proxy.forwardingSecret')
  expect(() => remote('bungeecord', '127.example.org')).toThrow('spoofed logins')
  expect(remote('bungeecord', '::1')).toEqual({ method: 'bungeecord' })
  expect(remote('bungeecord', '10.0.0.2', 'x')).toEqual({ method: 'bungeecord', token: 'x' })
})

test('a server that would be open is never started', async () => {
  const dir = wrappedFolder({ proxy: { identity: 'bungeecord' } }, { ...BUNGEECORD, ...OPEN })
  const russet = runIn(dir)
  expect(await russet.exited).toBe(1)
  expect(russet.output()).toMatch('set server-ip=127.0.0.1 in server.properties')
  expect(existsSync(join(dir, 'journal.txt'))).toBe(false)
})

test('a server whose start opens it is stopped again', async () => {
  const script = 'echo online-mode=false > server.properties; java -Xmx1G'
  const { russet } = await runStrict({
    run: runIn,
    script,
    proxy: { identity: 'bungeecord' },
    files: BUNGEECORD,
  })
  expect(await russet.exited).toBe(1)
  expect(russet.output()).toMatch('open to spoofed logins')
  expect(russet.output()).not.toMatch('The server is ready')
})

test("the operator's hosts are found in scripts, argument files and the environment, but not in comments", () => {
  const dir = tempDir({
    'run.sh':
      '# -javaagent:authlib-injector.jar\r\njava -Dminecraft.api.session.host="https://a.example" "$@"',
    'user_jvm_args.txt': '\uFEFF-Dminecraft.api.services.host=https://b.example\r\n',
  })
  const env = {
    JAVA_TOOL_OPTIONS: '-Dminecraft.api.session.host=http://c -Dminecraft.api.auth.host=http://d',
  }
  expect(readAccountOptions({ dir, command: ['sh', 'run.sh'] }, env)).toEqual({
    hosts: { session: 'https://a.example', services: 'https://b.example', auth: 'http://d' },
  })
})

test('authlib-injector is found in a folder with a space in its name', () => {
  const agent = String.raw`-javaagent:C:\My Server\authlib-injector`
  const overrideIn = (...jvmArgs) => readAccountOptions({ dir: '.', jvmArgs }, {}).override
  expect(overrideIn(`${agent}.jar=example`)).toBe(agent)
  expect(overrideIn('-javaagent:other.jar -Dnote=authlib-injector')).toBeUndefined()
})
