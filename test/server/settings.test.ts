import { expect, test } from 'vitest'
import { readServerSettings, usesForwarding } from '../../src/server/settings.ts'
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
  [{}, false],
  [{ 'spigot.yml': 'settings:\n  bungeecord: false', 'paper.yml': '' }, false],
  [{ 'spigot.yml': '\uFEFFsettings:\r\n  bungeecord: yes' }, true],
  [{ 'paper.yml': 'settings:\n  velocity-support:\n    enabled: true' }, true],
  [{ 'config/paper-global.yml': 'proxies:\n  velocity:\n    enabled: true' }, true],
  [{ 'config/FabricProxy-Lite.toml': '' }, true],
])('forwarding with %j is %s', (files, expected) => {
  expect(usesForwarding(tempDir(files))).toBe(expected)
})
