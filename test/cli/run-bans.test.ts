import { fileURLToPath } from 'node:url'
import { describe, expect, test } from 'vitest'
import { comingFrom, kickMessage, next, startClient } from '../support/minecraft-protocol.ts'
import { readyInProcess } from '../support/run-in-process.ts'
import { portOf, readyIn, wrappedFolder } from '../support/russet-run.ts'
import { writeFiles } from '../support/temp.ts'

const command = [process.execPath, fileURLToPath(new URL('../support/banning-server.js', import.meta.url))]
const ADDRESSES = { Alex: '203.0.113.1', Mallory: '203.0.113.2', Sixer: '2001:db8::1' }
const BANNED = 'Your IP address is banned from this server.'

function folder({ mode = 'auto', loopbackAliases = true } = {}) {
  const config = {
    server: { command },
    proxy: { mode },
    network: { trustedProxies: ['127.0.0.1'], loopbackAliases },
  }
  return wrappedFolder(config, { 'server.properties': 'online-mode=false\nserver-ip=127.0.0.1' })
}

async function start(dir, ready = readyInProcess) {
  const russet = await ready(dir)
  const port = portOf(russet)
  const arrive = (username, address = ADDRESSES[username]) =>
    startClient(port, '1.16.5', { username, ...comingFrom(address, port) })
  async function enter(name) {
    const client = arrive(name)
    await next(client, 'experience')
    return client
  }
  return { ...russet, enter, refusalOf: (...who) => kickMessage(arrive(...who)) }
}

const say = (client, message) => client.write('chat', { message })

// Other systems have no loopback address but 127.0.0.1.
describe.skipIf(!['linux', 'win32'].includes(process.platform))('with aliases', () => {
  test.each(['inspect', 'relay'])('in %s mode, a ban by name hits that player alone', async (mode) => {
    const russet = await start(folder({ mode }))
    const alex = await russet.enter('Alex')

    const mallory = await russet.enter('Mallory')
    const kicked = kickMessage(mallory)
    say(alex, '/ban-ip Mallory Griefing')
    expect(await kicked).toMatch('banned')
    const [, alias] = await russet.prints(/Ran ban-ip on (127\S+)/)
    expect(await russet.refusalOf('Disguise', ADDRESSES.Mallory)).toBe(`${BANNED}\nReason: Griefing`)
    expect(russet.output()).toContain(`Mallory (203.0.113.2) is ${alias} to the server`)
    say(alex, `/pardon-ip ${alias}`)
    await russet.prints('Ran pardon-ip')
    await russet.enter('Mallory')

    await russet.enter('Sixer')
    russet.type('ban-ip Sixer')
    await russet.prints('Ran ban-ip')
    expect(await russet.refusalOf('Sixer', '2001:db8::2')).toBe(BANNED)
    russet.type('pardon-ip 2001:db8::1')
    await russet.prints('Ran pardon-ip')
    await russet.enter('Sixer')
    expect(alex.ended).toBe(false)
  })

  test('a ban outlasts Russet', async () => {
    const dir = folder()
    const first = await start(dir)
    await first.enter('Mallory')
    first.type('ban-ip Mallory')
    first.type('stop')
    await first.exited
    const second = await start(dir, readyIn)
    expect(await second.refusalOf('Mallory')).toBe(BANNED)
    await second.enter('Alex')
  })
})

test('without aliases, the console bans the real address, and a ban of everyone is lifted', async () => {
  const russet = await start(folder({ loopbackAliases: false }))
  const alex = await russet.enter('Alex')
  const kicked = kickMessage(await russet.enter('Mallory'))
  russet.type('/ban-ip mallory Griefing')
  expect(await kicked).toBe(`${BANNED}\nReason: Griefing`)
  expect(alex.ended).toBe(false)

  say(alex, '/ban-ip Alex')
  await russet.prints('Ran pardon-ip on 127.0.0.1')
  expect(russet.output()).toMatch('Russet lifts that ban')
  await russet.enter('Sixer')
  expect(await russet.refusalOf('Mallory')).toMatch(BANNED)
})

test('the file is followed as it changes, with its expiry and spellings', async () => {
  const dir = folder()
  const russet = await start(dir)
  const save = (text) => writeFiles(dir, { 'banned-ips.json': text })
  save(
    JSON.stringify([
      { ip: '203.0.113.1', expires: '2020-01-01 00:00:00 +0000' },
      { ip: '2001:db8:0:0:0:0:0:1', expires: '2999-01-01 00:30:00 +0100' },
    ]),
  )
  const untilThen = `${BANNED}\nThe ban ends on 2998-12-31 23:30 UTC.`
  expect(await russet.refusalOf('Sixer')).toBe(untilThen)
  await russet.enter('Alex')

  save('[{"ip": "203.0')
  expect(await russet.refusalOf('Sixer')).toBe(untilThen)
  await russet.prints('banned-ips.json cannot be read')
  save('[]')
  await russet.enter('Sixer')
})
