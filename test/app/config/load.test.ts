import { join } from 'node:path'
import { expect, test } from 'vitest'
import { loadConfig } from '../../../src/app/config/load.ts'
import { UsageError } from '../../../src/codec/errors.ts'
import { tempDir } from '../../support/temp.ts'

function load(text, { env = {}, files = {} } = {}) {
  const dir = tempDir({ 'russet.yml': text, ...files })
  return { dir, ...loadConfig(join(dir, 'russet.yml'), env) }
}

function mistakeIn(text, env = {}) {
  try {
    return load(text, { env })
  } catch (error) {
    expect(error).toBeInstanceOf(UsageError)
    return error.message.replace(/^.*russet\.yml/gm, 'russet.yml')
  }
}

test.each(['', '# nothing\n', 'server:\n  # jar: a.jar\npeel:\n  coolDown:\n'])(
  '%j gives the defaults',
  (text) => {
    const { dir, config } = load(text)
    expect(config).toMatchObject({
      listen: { host: '0.0.0.0', port: 25565 },
      server: { dir, jar: join(dir, 'server.jar'), java: 'java', jvmArgs: ['-Xmx4G'], args: ['nogui'] },
      proxy: { mode: 'auto', onlineMode: 'auto', sessionServer: 'https://sessionserver.mojang.com' },
      restart: { warnings: [300_000, 60_000, 10_000] },
      peel: { enabled: true, onStart: false, minInhabited: 0, coolDown: 0 },
      stateDir: join(dir, '.russet'),
    })
  },
)

test.each([
  ['listen: 25570', { listen: { host: '0.0.0.0', port: 25570 } }],
  ['listen: "[::]:0"', { listen: { host: '::', port: 0 } }],
  ['server: {address: mc.example}', { server: { address: { host: 'mc.example', port: 25565 } } }],
  [
    'server: {port: 1234, args: [--max-players, 5]}',
    { server: { port: 1234, args: ['--max-players', '5'] } },
  ],
  ['server: {args: [--world, 1.20, 007, 1e3]}', { server: { args: ['--world', '1.20', '007', '1e3'] } }],
  ['plugins: [{use: a, config: [1.50]}]', { plugins: [{ config: [1.5] }] }],
  ['peel: {minInhabited: 5s, coolDown: 1h30m}', { peel: { minInhabited: 100, coolDown: 5_400_000 } }],
  ['proxy:\n\u00a0\u00a0onlineMode:\u00a0true', { proxy: { onlineMode: true } }],
])('reads %j', (text, expected) => {
  expect(load(text).config).toMatchObject(expected)
})

test.each(['utf8', 'utf16le'])('reads a Windows file in %s', (encoding) => {
  const { dir, config } = load(Buffer.from('\uFEFFserver:\r\n  dir: Meine Höhle\r\n', encoding))
  expect(config.server.dir).toBe(join(dir, 'Meine Höhle'))
})

test("paths start at the file, and else in the server's folder", () => {
  const { dir, config } = load('server: {dir: mc, jar: jars/a.jar, java: jdk/java}', {
    files: { 'jars/a.jar': '' },
  })
  expect(config.server).toMatchObject({ jar: join(dir, 'jars/a.jar'), java: join(dir, 'mc/jdk/java') })
  const script = load('server: {command: [./run.sh, ./stays]}')
  expect(script.config.server.command).toEqual([join(script.dir, 'run.sh'), './stays'])
})

test.each([
  ['\npeel:\n  minInhabted: 5', '3: peel.minInhabted: unknown key; did you mean minInhabited?'],
  ['server:\n  jvm-args:', '2: server["jvm-args"]: unknown key; did you mean jvmArgs?'],
  ['sever:\n  jar: a', '1: sever: unknown key; did you mean server?'],
  ['peel:\ncoolDown: 1h', '2: coolDown: unknown key; did you mean coolDown, indented under "peel:"?'],
  ['log:\n  colours: true', '2: log.colours: unknown key; expected one of level, format'],
  ['peel:\n  enabled: no', '2: peel.enabled: expected true or false, not "no"'],
  ['peel:\n  coolDown: 60', '2: peel.coolDown: expected a duration such as 30s, 5m, 2h or 7d, not 60'],
  [
    'peel:\n  minInhabited: -1',
    '2: peel.minInhabited: expected a number of ticks, or a duration such as 5s, not -1',
  ],
  ['peel: false', '1: peel: expected keys such as "enabled:" on lines of their own, not false'],
  ['proxy:\n  mode: fast', '2: proxy.mode: expected auto, inspect or relay, not "fast"'],
  ['listen: 0.0.0.0:70000', '1: listen: expected host:port, such as 0.0.0.0:25565, not "0.0.0.0:70000"'],
  ['restart:\n  warnings:\n    - 5m\n    - soon', '4: restart.warnings[1]: expected a duration'],
  ['restart:\n  schedule: 0 25 * * *', '2: restart.schedule: expected a cron schedule'],
  ['restart:\n  schedule: 0 4 31 2 *', '2: restart.schedule: expected a cron schedule that will come round'],
  ['restart:\n  schedule: */5 * * * *', '2: a value that starts with * needs quotes: schedule: */5 * * * *'],
  ['peel:\n  removeQuery: ! (InhabitedTime > 5m)', '2: a value that starts with ! needs quotes'],
  ['server:\n  stopTimeout: 0', '2: server.stopTimeout: expected a duration above 0 and at most 1d, not 0'],
  ['server:\n  jvmArgs: -Xmx1G', '2: server.jvmArgs: expected a list such as [first, second], not "-Xmx1G"'],
  ['server:\n  command: []', '2: server.command: expected a program and its arguments'],
  ['server:\n  jar: a\n  command: [b]', '3: server.command: cannot go with server.jar'],
  ['server: {address: a}\npeel: {onStart: true}', '2: peel.onStart: cannot go with server.address'],
  ['server:\n  port: 25565', '2: server.port: must differ from the port of listen'],
  ['server:\n\tjar: a', '2: indent with spaces, not tabs: jar: a'],
  ['server:\n  java: "C:\\jdk"', '2: a value with backslashes needs single quotes'],
  ['listen: 1\nlisten: 2', '2: this key is set twice: listen: 2'],
  ['server:\n  args: [a', '2: not valid YAML'],
  ['motd=Hello', '1: expected keys such as "listen:" on lines of their own, not "motd=Hello"'],
])('refuses %j', (text, message) => {
  expect(mistakeIn(text)).toContain(`russet.yml:${message}`)
})

test('reports every mistake at once', () => {
  expect(mistakeIn('listen: []\nlog:\n  level: loud')).toMatch(
    /^russet.yml:1: listen: .*\nrusset.yml:3: log.level: /,
  )
})

test('variables override the file', () => {
  const env = {
    RUSSET_LISTEN: '[::1]:1',
    RUSSET_SERVER_JVM_ARGS: '[-Xmx1G, -Xms1G]',
    RUSSET_SERVER_COMMAND: '[start, 1.20]',
    RUSSET_RESTART_SCHEDULE: '*/5 * * * *',
    RUSSET_PEEL_ENABLED: 'false',
    RUSSET_PEEL_MININHABITED: '7',
    RUSSET_PEEL_COOL_DOWN: '',
    RUSSET_PEEL_ONSTRAT: 'true',
    RUSSET_SERVICE_HOST: '10.0.0.1',
  }
  const { config, warnings } = load('server: {jar: a.jar}\npeel: {enabled: true, coolDown: 1s}', { env })
  expect(config).toMatchObject({
    listen: { host: '::1', port: 1 },
    server: { jvmArgs: ['-Xmx1G', '-Xms1G'], command: ['start', '1.20'] },
    restart: { schedule: '*/5 * * * *' },
    peel: { enabled: false, minInhabited: 7, coolDown: 1000, onStart: false },
  })
  expect(warnings).toEqual(['RUSSET_PEEL_ONSTRAT is not a setting; did you mean RUSSET_PEEL_ON_START?'])
})

test('a mistake in a variable names the variable', () => {
  expect(mistakeIn('peel: {enabled: true}', { RUSSET_PEEL_ENABLED: 'maybe' })).toBe(
    'RUSSET_PEEL_ENABLED: peel.enabled: expected true or false, not "maybe"',
  )
})
