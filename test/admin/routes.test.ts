import { expect, test } from 'vitest'
import { ConsoleBacklog } from '../../src/admin/console-backlog.ts'
import { startAdmin } from '../support/admin.ts'
import { kickMessage, startClient } from '../support/minecraft-protocol.ts'
import { regionFiles } from '../support/regions.ts'
import { HOME, inFolder, levelDat, row } from '../support/worlds.ts'
import { eventually, journal } from '../support/wrapped.ts'

const starts = (dir) => journal(dir).filter((line) => line.startsWith('start')).length

test('plans, postpones, cancels and makes a restart', async () => {
  const world = { 'level.dat': levelDat(), ...regionFiles('region', [HOME, ...row(100, 102, 100)]) }
  const { call, openSocket, dir, reaches, log } = await startAdmin({}, inFolder('world', world))
  const minutesLeft = async () => {
    const { nextRestart } = (await call('GET /api/status')).body
    return nextRestart && Math.round((Date.parse(nextRestart.latest) - Date.now()) / 3_600_000) * 60
  }
  const { send, messages } = await openSocket()
  send({ type: 'subscribe', topic: 'status' })
  for (const body of [{ in: 'soon' }, { in: '' }, { delay: '5m' }, { in: null }, []])
    expect((await call('POST /api/restart', body)).status, JSON.stringify(body)).toBe(400)
  await call('POST /api/restart', { in: '1h' })
  expect(await minutesLeft()).toBe(60)
  await eventually(() => expect(messages.at(-1).status.nextRestart).not.toBeNull())
  await call('POST /api/restart/postpone', { by: '2h' })
  expect(await minutesLeft()).toBe(180)
  await call('POST /api/restart/cancel')
  expect([await minutesLeft(), starts(dir)]).toEqual([null, 1])

  expect((await call('POST /api/restart')).body).toEqual({ message: 'The restart has begun' })
  await reaches('running')
  expect(starts(dir)).toBe(2)
  expect(log.lines).toContain('Admin at 127.0.0.1: POST /api/restart {"in":"1h"}')
  const { body } = await call('GET /metrics')
  expect(body).toContain('russet_restarts_total{reason="planned"} 1\n')
  expect(Number(/^russet_downtime_seconds_total (.*)/m.exec(body)[1])).toBeGreaterThan(0)
  expect(body).toContain('russet_peeled_chunks_total 3\n')
  expect(body).toContain(`russet_peeled_bytes_total ${world['region/r.3.3.mca'].length}\n`)
  expect(body).toMatch(/^nodejs_eventloop_lag_seconds \d/m)
})

test.each([
  ['POST /api/server/stop', undefined],
  ['POST /api/console', { line: ' /STOP' }],
])('%s stops the server, turns players away, and leaves Russet up to start it', async (route, body) => {
  const { call, reaches, dir, port } = await startAdmin()
  await call(route, body)
  await reaches('off')
  expect(await kickMessage(startClient(port, '1.16.5'))).toBe(
    'The server has been stopped. Please try again later.',
  )
  expect((await call('GET /metrics')).body).toMatch(
    /^russet_server_up 0$.*^russet_refused_logins_total{by="russet"} 1$/ms,
  )
  expect([(await call('GET /healthz')).status, (await call('GET /readyz')).status]).toEqual([200, 503])
  expect((await call('POST /api/restart')).status).toBe(409)
  expect((await call('POST /api/console', { line: 'list' })).body.error.code).toBe('not-sent')
  await call('POST /api/server/start')
  await reaches('running')
  expect([starts(dir), (await call('GET /readyz')).status]).toEqual([2, 200])
})

test('the console takes one line at a time, and shows the backlog and then what comes', async () => {
  const { call, openSocket, dir } = await startAdmin()
  const { send, gets, messages } = await openSocket()
  send({ type: 'subscribe', topic: 'console' })
  await gets({ isBacklog: true })
  expect(messages[0].lines).toContainEqual(
    expect.objectContaining({ source: 'server', text: expect.stringContaining('Done') }),
  )
  for (const line of ['\n', '\r', '\0', '\x85', '\u2028']
    .map((breaker) => `say a${breaker}op Eve`)
    .concat(' '))
    expect((await call('POST /api/console', { line })).status).toBe(400)
  await call('POST /api/console', { line: 'russet plugins' })
  await call('POST /api/console', { line: 'print <b>é</b>' })
  const live = () => messages.slice(1).flatMap(({ lines }) => lines)
  await eventually(() =>
    expect(live().map(({ source, text }) => `${source} ${text}`)).toEqual([
      'input russet plugins',
      'russet Plugins: none',
      'input print <b>é</b>',
      'server <b>é</b>',
    ]),
  )
  expect(journal(dir).slice(1)).toEqual(['print <b>é</b>'])
  expect((await call('GET /api/console')).body.lines).toEqual([...messages[0].lines, ...live()])
})

test('the backlog is bounded in lines and in their length', () => {
  const backlog = new ConsoleBacklog()
  for (let id = 1; id < 2500; id++) backlog.add('server', 'info', `line ${id}`)
  backlog.add('server', 'info', 'x'.repeat(100_000))
  const lines = backlog.after(0)
  expect([lines.length, lines[0].text, lines.at(-1).text.length]).toEqual([1000, 'line 1501', 4097])
  expect([backlog.after(2498).map(({ id }) => id), backlog.after(2500)]).toEqual([[2499, 2500], []])
})
