import { once } from 'node:events'
import { connect } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, onTestFinished, test } from 'vitest'
import { z } from 'zod'
import { route, topic } from '../../src/admin/route.ts'
import { statusRoutes, viewerStatus } from '../../src/admin/routes/status.ts'
import { routeGroupsOf } from '../../src/admin/serve-wrapper.ts'
import { startAdminServer } from '../../src/admin/server.ts'
import { newToken } from '../../src/admin/token.ts'
import { clientOf, startAdmin } from '../support/admin.ts'
import { tempDir } from '../support/temp.ts'
import { eventually, journal, recordingLog } from '../support/wrapped.ts'

const ECHO = route({
  method: 'POST',
  path: '/api/echo',
  input: z.strictObject({ text: z.string() }),
  handle: (input) => input,
})

/** With no game server, as a world viewer has it. */
async function startAlone({ routes = [], topics = [], ...options } = {}) {
  const [token, log] = [newToken(), recordingLog()]
  const groups = [statusRoutes(viewerStatus), { routes: [ECHO, ...routes], topics }]
  const server = await startAdminServer({
    listen: { host: '127.0.0.1', port: 0 },
    token,
    groups,
    log,
    ...options,
  })
  onTestFinished(server.close)
  const statusWith = async (headers) => (await client.call('GET /api/status', undefined, { headers })).status
  const client = clientOf(server.url, token)
  return { ...client, server, token, log, statusWith }
}

async function rawSocket({ address }) {
  const socket = connect(address)
    .on('error', () => {})
    .resume()
  onTestFinished(() => socket.destroy())
  await once(socket, 'connect')
  return socket
}
const closing = (socket) => new Promise((resolve) => socket.once('close', resolve))

test.each([
  ['/healthz', 200],
  ['/api/status', 403],
])("%s answers HAProxy's check, which names no host, with %i", async (path, status) => {
  const socket = await rawSocket((await startAlone()).server)
  socket.write(`GET ${path} HTTP/1.0\r\n\r\n`)
  expect(String(await once(socket, 'data'))).toMatch(`HTTP/1.1 ${status} `)
})

test('each route refuses a missing token, a foreign origin and a foreign host, and only the probes are open', async () => {
  const { call, running, dir, log } = await startAdmin()
  const routes = routeGroupsOf(running).flatMap((group) => group.routes)
  expect(routes.filter(({ isOpen }) => isOpen).map(({ path }) => path)).toEqual(['/readyz'])
  expect(routes.length).toBeGreaterThan(13)
  for (const { method, path, isOpen } of [...routes, { method: 'GET', path: '/healthz', isOpen: true }]) {
    const statusWith = async (headers) => (await call(`${method} ${path}`, undefined, { headers })).status
    expect({
      path,
      noToken: await statusWith({ authorization: undefined }),
      foreignOrigin: await statusWith({ origin: 'https://other.example' }),
      foreignHost: await statusWith({ host: 'other.example' }),
    }).toEqual({ path, noToken: isOpen ? 200 : 401, foreignOrigin: 403, foreignHost: isOpen ? 200 : 403 })
  }
  expect(log.lines.filter((line) => line.startsWith('Admin at'))).toEqual([])
  expect(journal(dir)).toHaveLength(1)
})

test('the token counts only whole and in its header', async () => {
  const { call, statusWith, token } = await startAlone()
  expect((await call('GET /api/status')).body).toEqual({ mode: 'viewer', version: expect.any(String) })
  expect(await statusWith({ authorization: `bearer ${token}` })).toBe(200)
  for (const authorization of [
    token,
    'Bearer',
    `Basic ${token}`,
    `Bearer ${token}0`,
    `Bearer ${token.slice(0, -1)}`,
  ])
    expect(await statusWith({ authorization }), authorization).toBe(401)
  const headers = { authorization: undefined, cookie: `token=${token}` }
  for (const path of [`/api/status?token=${token}`, '/api/unknown', '/%61pi/status'])
    expect(await call(`GET ${path}`, undefined, { headers })).toMatchObject({
      status: 401,
      headers: { 'www-authenticate': 'Bearer' },
    })
})

test("only the server's own origin passes, and a rebound name does not", async () => {
  const { statusWith, server } = await startAlone({ hosts: ['Panel.example'] })
  const { port } = server.address
  for (const host of [`127.0.0.1:${port}`, 'localhost:8080', '[::1]:8080', `panel.example:${port}`])
    expect(await statusWith({ host, origin: `http://${host}` }), host).toBe(200)
  for (const origin of ['null', 'http://127.0.0.1:1', `https://127.0.0.1:${port}`, 'https://panel.example'])
    expect(await statusWith({ origin }), origin).toBe(403)
  for (const name of ['rebound.example', 'localhost.rebound.example', '127.0.0.1.rebound.example'])
    expect(await statusWith({ host: `${name}:${port}`, origin: `http://${name}:${port}` }), name).toBe(403)
})

test("behind a reverse proxy the public origin passes, and the log has the proxy's word on the address", async () => {
  const { statusWith, call, log } = await startAlone({ reverseProxy: true, hosts: ['panel.example'] })
  expect(await statusWith({ origin: 'https://panel.example' })).toBe(200)
  expect(await statusWith({ origin: 'https://panel.example', host: 'panel.example' })).toBe(200)
  expect(await statusWith({ origin: 'https://panel.example:444' })).toBe(403)
  await call('POST /api/echo', { text: 'hi' }, { headers: { 'x-forwarded-for': '192.0.2.1, 192.0.2.2' } })
  expect(log.lines.at(-1)).toBe('Admin at 192.0.2.2: POST /api/echo {"text":"hi"}')
})

test('wrong tokens are limited and fill no log, and lock nobody out', async () => {
  const { statusWith, openSocket, log } = await startAlone()
  const statuses = []
  for (let attempt = 0; attempt < 30; attempt++)
    statuses.push(
      await statusWith({ authorization: 'Bearer wrong', 'x-forwarded-for': `192.0.2.${attempt}` }),
    )
  expect(statuses).toEqual([...Array(10).fill(401), ...Array(20).fill(429)])
  await expect(openSocket({ protocols: ['russet', 'bearer.wrong'] })).rejects.toThrow('429')
  expect(log.lines).toEqual(Array(10).fill('The admin API refused 127.0.0.1: the token is wrong'))
  expect(await statusWith({})).toBe(200)
  await openSocket()
})

test('the token reaches no log and no handler, wherever it is put, and input starts no line', async () => {
  const { call, statusWith, token, log } = await startAlone()
  expect((await call('POST /api/echo', { text: `say ${token}` })).body.error.code).toBe('token-in-input')
  await call('POST /api/echo', { [token]: 1, text: '' })
  await statusWith({ origin: `http://${token}` })
  await call('POST /api/echo', { text: 'a\n\u2028\x9b' })
  expect(log.lines).toHaveLength(4)
  expect(log.lines.join()).not.toContain(token)
  expect(log.lines[3]).toBe('Admin at 127.0.0.1: POST /api/echo {"text":"a\\n\\u2028\\u009b"}')
})

test('bad input is named, and a body is capped however it is sent', async () => {
  const bug = route({ method: 'GET', path: '/api/bug', handle: () => null.field })
  const { call } = await startAlone({ routes: [bug] })
  const outcome = async (...request) => {
    const { status, body } = await call(...request)
    return `${status} ${body.error.code}: ${body.error.message}`
  }
  const large = { text: 'x'.repeat(70_000) }
  expect(await outcome('POST /api/echo', '{')).toBe('400 bad-json: expected JSON')
  expect(await outcome('POST /api/echo', { text: 1 })).toMatch(/^400 bad-input: text: /)
  expect(await outcome('POST /api/echo?text=a', { text: 'a' })).toMatch(/^400 .*not in the URL/)
  expect(await outcome('POST /api/echo', large)).toMatch(/^413 /)
  expect(await outcome('POST /api/echo', large, { headers: { 'transfer-encoding': 'chunked' } })).toMatch(
    /^413 /,
  )
  expect(await outcome('GET /api/echo')).toBe('405 wrong-method: expected POST, not GET')
  expect(await outcome('GET /api/none')).toMatch(/^404 /)
  expect(await outcome('GET /api/bug')).toMatch(/^500 internal-error/)
})

test('an offer of HTTP/2, as Java makes with every request, gets a plain answer', async () => {
  const { call } = await startAlone()
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' }
  expect((await call('POST /api/echo', { text: 'hi' }, { headers })).body).toEqual({ text: 'hi' })
})

test('the pages need no token, stay within their folder, and come with the policy as every answer does', async () => {
  const dir = tempDir({ 'pages/index.html': '<p>Hello', 'pages/app.js': '', 'beside.txt': 'private' })
  const { call, token } = await startAlone({ dashboardDir: join(dir, 'pages') })
  const get = (path, headers) =>
    call(`GET ${path}`, undefined, { headers: { authorization: undefined, ...headers } })
  expect(await get('/')).toMatchObject({ status: 200, body: '<p>Hello' })
  for (const range of ['bytes=-2', 'bytes=5-10', 'bytes=99-'])
    expect(await get('/', { range }), range).toMatchObject({ status: 200, body: '<p>Hello' })
  expect((await get('/app.js')).headers['content-type']).toMatch('javascript')
  expect((await get('/', { host: 'other.example' })).status).toBe(403)
  for (const path of ['/../beside.txt', '/%2e%2e/beside.txt', '/..%2fbeside.txt', '/..%5cbeside.txt', '/%00'])
    expect((await get(path)).status, path).toBeOneOf([400, 404])
  const signedIn = await get('/api/status', { authorization: `Bearer ${token}` })
  for (const { headers } of [await get('/'), await get('/none'), await get('/api/status'), signedIn]) {
    expect(headers['content-security-policy']).toMatch(
      /^default-src 'none'; script-src 'self';.* frame-ancestors 'none'$/,
    )
    expect(headers['content-security-policy']).not.toContain('unsafe')
    expect(headers).toMatchObject({ 'x-content-type-options': 'nosniff', 'referrer-policy': 'no-referrer' })
    expect(headers).not.toHaveProperty('access-control-allow-origin')
  }
})

test('silent and dribbling sockets are dropped, but not one that waits for a slow answer', async () => {
  const slow = route({ method: 'GET', path: '/api/slow', handle: () => sleep(1500, { isDone: true }) })
  const { server, call, token, openSocket } = await startAlone({ patience: 400, routes: [slow] })
  const [silent, slowHead, slowBody] = await Promise.all([1, 2, 3].map(() => rawSocket(server)))
  const closed = [silent, slowHead, slowBody].map(closing)
  slowHead.write('GET / HTTP/1.1\r\nX-Slow: ')
  slowBody.write(
    `POST /api/echo HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${token}\r\nContent-Length: 9999\r\n\r\n`,
  )
  const dribble = setInterval(() => [slowHead, slowBody].map((socket) => socket.write(' ')), 50)
  onTestFinished(() => clearInterval(dribble))
  closed.push(closing((await openSocket({ autoPong: false })).socket))
  expect((await call('GET /api/slow')).body).toEqual({ isDone: true })
  await Promise.all(closed)
})

test('a crowd of idle sockets keeps out neither a newcomer nor whoever is signed in', async () => {
  const { server, statusWith, openSocket } = await startAlone({ patience: 60_000 })
  const { send, gets } = await openSocket()
  const crowd = []
  for (let count = 0; count < 150; count++) crowd.push(await rawSocket(server))
  await eventually(() => expect(crowd.filter((socket) => !socket.destroyed)).toHaveLength(128))
  expect(await statusWith({})).toBe(200)
  send({ type: 'subscribe', topic: 'status' })
  await gets({ type: 'status' })
})

test('the WebSocket has the same guards, and survives bad messages up to its cap', async () => {
  const { openSocket, token, server } = await startAlone()
  await expect(openSocket({ protocols: ['russet'] })).rejects.toThrow('401')
  await expect(openSocket({ protocols: ['russet', 'bearer.wrong'] })).rejects.toThrow('401')
  await expect(openSocket({ origin: 'https://other.example' })).rejects.toThrow('403')
  await expect(openSocket({ headers: { host: 'other.example' } })).rejects.toThrow('403')
  await expect(openSocket({ path: '/other' })).rejects.toThrow('404')
  await openSocket({ protocols: [], headers: { authorization: `Bearer ${token}` } })
  const { socket, send, gets } = await openSocket({
    protocols: [`bearer.${token}`, 'russet'],
    origin: server.url,
  })
  expect(socket.protocol).toBe('russet')
  socket.send('{')
  send(null)
  send({ type: 'subscribe', topic: 'console' })
  for (const code of ['bad-json', 'bad-input', 'unknown-topic']) await gets({ type: 'error', code })
  socket.send('x'.repeat(20_000))
  expect(await closing(socket)).toBe(1009)
})

test('a WebSocket that stops reading is dropped, and its subscriptions end', async () => {
  let hasEnded = false
  const flood = topic({
    name: 'flood',
    subscribe(_, subscriber) {
      const timer = setInterval(() => subscriber.send({ type: 'x'.repeat(2 ** 20) }), 1)
      return () => {
        clearInterval(timer)
        hasEnded = true
      }
    },
  })
  const { socket, send } = await (await startAlone({ topics: [flood], patience: 60_000 })).openSocket()
  socket.pause()
  send({ type: 'subscribe', topic: 'flood' })
  await eventually(() => expect(hasEnded).toBe(true))
})
