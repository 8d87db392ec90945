import { expect, test } from 'vitest'
import {
  expectsProxyProtocol,
  loginThrottleOf,
  lostSettingsIn,
  readServerSettings,
} from '../../src/server/settings.ts'
import { tempDir } from '../support/temp.ts'

const settingsOf = (text) => readServerSettings(tempDir({ 'server.properties': text }))

test('a server that has never run is in online mode on every address', () => {
  const defaults = { ip: undefined, port: 25565, onlineMode: true, preventProxyConnections: false }
  expect(readServerSettings(tempDir())).toEqual(defaults)
  expect(settingsOf('server-ip=\nserver-port=many')).toEqual(defaults)
})

test('reads values as Java does', () => {
  expect(settingsOf('server-ip=\\:\\:1\r\nserver-port=1234\r\nonline-mode=TRUE')).toMatchObject({
    ip: '::1',
    port: 1234,
    onlineMode: true,
  })
  expect(settingsOf('online-mode=yes').onlineMode).toBe(false)
})

test('names the file and line that it cannot read', () => {
  expect(() => settingsOf('\nmotd=\\user')).toThrow(/server\.properties: line 2: /)
})

test.each([
  [['--online-mode', 'false', '--host', '0.0.0.0']],
  [['--nogui', '-o', 'false', '-h', '::']],
  [['--online-mode=false', '--server-ip=']],
])("Paper's options %j take the place of the file's values", (args) => {
  const dir = tempDir({ 'server.properties': 'online-mode=true\nserver-ip=127.0.0.1' })
  expect(readServerSettings(dir, args)).toMatchObject({ ip: undefined, onlineMode: false })
})

test.for([
  [undefined, undefined],
  ['settings:\n  connection-throttle: 2500\n', 2500],
  ['\ufeffsettings:\r\n  connection-throttle: 2500\r\n', 2500],
  ['settings:\n  connection-throttle: -1\n', undefined],
  ['settings:\n  allow-end: true\n', 4000],
  ['settings: [', 4000],
])('the login throttle of the bukkit.yml %j is %s', ([text, throttle]) => {
  expect(loginThrottleOf(tempDir(text ? { 'bukkit.yml': text } : {}))).toBe(throttle)
})

test.for([
  ['true', true],
  ["'true'", true],
  ['false', false],
])("Paper's proxy-protocol: %s is %s", ([value, isOn]) => {
  const dir = tempDir({ 'config/paper-global.yml': `proxies:\n  proxy-protocol: ${value}\n` })
  expect(expectsProxyProtocol(dir)).toBe(isOn)
})

test('a setting that the server cannot see does not count, and is named', () => {
  const text = '\ufeffserver-ip=127.0.0.1\r\nonline-mode=false\r\n'
  const lostIn = (file) => lostSettingsIn(tempDir({ 'server.properties': file }), 'server.properties')
  expect(settingsOf(text)).toMatchObject({ ip: undefined, onlineMode: false })
  expect(lostIn(text)).toContain('will not see server-ip.')
  expect(settingsOf(Buffer.from(text, 'utf16le'))).toMatchObject({ ip: undefined, onlineMode: true })
  expect(lostIn(Buffer.from(text, 'utf16le'))).toContain('will not see server-ip, online-mode.')
  expect(lostIn(`\ufeff#Minecraft server properties\r\n${text.slice(1)}`)).toBeUndefined()
})
