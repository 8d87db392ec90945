import { X509Certificate } from 'node:crypto'
import { once } from 'node:events'
import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { credentialsFor } from '../../src/admin/certificate.ts'
import { AdminClient } from '../../src/admin/client.ts'
import { ensureToken } from '../../src/admin/token.ts'
import { loadConfig } from '../../src/app/config/load.ts'
import { startAdmin } from '../support/admin.ts'
import { tempDir } from '../support/temp.ts'

const modeOf = (file) => statSync(file).mode & 0o777
const adminIn = (yaml) => loadConfig(join(tempDir({ 'russet.yml': yaml }), 'russet.yml'), {}).config.admin

test.each([
  ['{}', { host: '127.0.0.1', port: 25580 }],
  ['{ listen: 8080 }', { host: '127.0.0.1', port: 8080 }],
  ['{ listen: 0.0.0.0 }', { host: '0.0.0.0', port: 25580 }],
  ['{ listen: off }', 'off'],
  ['{ listen: false }', 'off'],
])('admin: %s', (section, listen) => {
  expect(adminIn(`admin: ${section}`).listen).toEqual(listen)
})

test.each([
  ['{ listen: "a b" }', 'admin.listen: expected off, or host:port'],
  ['{ certificate: a.pem }', 'admin.certificate: needs admin.key'],
  ['{ hosts: ["https://a.example"] }', 'with no https://'],
])('admin: %s is refused', (section, message) => {
  expect(() => adminIn(`admin: ${section}`)).toThrow(message)
})

test('the token is random, private and kept, and a weak one is refused', () => {
  const [file, other] = [join(tempDir(), 'new/admin-token'), join(tempDir(), 'admin-token')]
  const warn = vi.fn()
  const token = ensureToken(file, warn)
  expect([token.length, modeOf(file), warn.mock.calls]).toEqual([64, 0o600, []])
  expect(ensureToken(other, warn)).not.toBe(token)
  writeFileSync(file, `\uFEFF${token}\r\n`, 'utf16le')
  chmodSync(file, 0o644)
  expect([ensureToken(file, warn), modeOf(file), warn.mock.calls.length]).toEqual([token, 0o600, 1])
  for (const weak of ['', 'secret']) {
    writeFileSync(file, weak)
    expect(() => ensureToken(file, warn)).toThrow(`${file}: expected 16 to 256`)
  }
})

test('off loopback there is TLS, and the commands accept only the certificate that Russet noted', async () => {
  const { call, openSocket, dir, server } = await startAdmin({
    admin: { listen: '0.0.0.0:0', hosts: ['mc.example'] },
  })
  const ca = readFileSync(join(dir, '.russet/admin-certificate.pem'))
  expect(server.url).toMatch(/^https:\/\/127\.0\.0\.1:/)
  expect(modeOf(join(dir, '.russet/admin-key.pem'))).toBe(0o600)
  const headers = { host: 'mc.example', origin: 'https://mc.example' }
  expect((await call('GET /api/status', undefined, { ca, headers })).status).toBe(200)
  await openSocket({ ca })

  const client = new AdminClient(join(dir, 'russet.yml'))
  expect((await client.call('GET /api/status')).phase).toBe('running')
  ;(await client.openWebSocket()).terminate()
  const file = join(dir, '.russet/admin.json')
  writeFileSync(file, readFileSync(file, 'utf8').replace(server.fingerprint, 'AA'))
  await expect(new AdminClient(join(dir, 'russet.yml')).call('GET /api/status')).rejects.toThrow(
    'the certificate is not its own',
  )
})

test('a self-signed certificate is kept until a name is added or its end is near', async () => {
  const stateDir = tempDir()
  const get = (...hosts) => credentialsFor({ stateDir, hosts })
  const first = await get('0.0.0.0', '::')
  expect((await get('0.0.0.0', '::')).fingerprint).toBe(first.fingerprint)
  const second = await get('mc.example:8443')
  expect(new X509Certificate(second.cert).checkHost('mc.example')).toBe('mc.example')
  const now = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 800 * 86_400_000)
  onTestFinished(() => now.mockRestore())
  expect((await get('mc.example:8443')).fingerprint).not.toBe(second.fingerprint)
})

test("the operator's certificate is used, a bad one leaves the game running, and a proxy needs none", async () => {
  const { cert, key } = await credentialsFor({ hosts: [] })
  const admin = { listen: '127.0.0.1:0', certificate: 'cert.pem', key: 'key.pem' }
  const good = await startAdmin({ admin }, { 'cert.pem': `\uFEFF${cert}`, 'key.pem': key })
  expect((await good.call('GET /api/status', undefined, { ca: cert })).status).toBe(200)

  const bad = await startAdmin({ admin }, { 'cert.pem': cert, 'key.pem': cert })
  expect(bad.server).toBeUndefined()
  expect(bad.log.lines.join()).toMatch(/no dashboard or admin API in this run: \S+cert\.pem: expected a PEM/)

  const proxied = await startAdmin({ admin: { listen: '0.0.0.0:0', reverseProxy: true } })
  expect(proxied.server.url).toMatch(/^http:/)
})

test('a taken port gives way to a free one, which the commands find until Russet ends', async () => {
  const squatter = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => squatter.close())
  await once(squatter, 'listening')
  const { dir, log, server } = await startAdmin({ admin: { listen: squatter.address().port } })
  expect(log.lines.join()).toMatch('is in use, so the dashboard takes a free port')
  expect((await new AdminClient(join(dir, 'russet.yml')).call('GET /api/status')).phase).toBe('running')
  await server.close()
  expect(existsSync(join(dir, '.russet/admin.json'))).toBe(false)
})
