import { createHash, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { setImmediate } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { startIntercepting } from '../support/intercepting.ts'
import { startProxy } from '../support/proxy.ts'
import { frame, loginToPlay, packet, startRawServer } from '../support/raw-peer.ts'

/** Far more than the system's socket buffers hold. */
const FLOOD_LIMIT = 128 * 2 ** 20
const FRAME = frame(packet(0x17, randomBytes(60_000)))
/** The proxy shares this event loop, so a turn in which nothing moved is one in which it chose not to read. */
const IDLE_TURNS = 2000

/** Writes until the socket stays full, and returns how many frames that took. */
async function floodUntilBlocked(socket) {
  let frames = 0
  for (let idle = 0; idle < IDLE_TURNS && frames * FRAME.length < FLOOD_LIMIT; await setImmediate()) {
    if (socket.writableLength > 0 || !socket.writable) idle++
    else {
      socket.write(FRAME)
      frames++
      idle = 0
    }
  }
  return frames
}

test.each([
  ['inspect', 'remote', 'client'],
  ['inspect', 'client', 'remote'],
  ['relay', 'remote', 'client'],
  ['relay', 'client', 'remote'],
])('%s: the %s is slowed by a %s that does not read, and nothing is lost', async (mode, from, to) => {
  const backend = await startRawServer()
  const { port } = await startProxy(backend.port, { mode })
  const ends = await loginToPlay(port, backend, 47)
  const [sender, reader] = [ends[from].socket, ends[to].socket]
  reader.removeAllListeners('data').pause()

  const frames = await floodUntilBlocked(sender)
  expect(frames * FRAME.length).toBeLessThan(FLOOD_LIMIT / 2)

  const [sent, received] = [createHash('sha1'), createHash('sha1')]
  for (let i = 0; i < frames; i++) sent.update(FRAME)
  let missing = frames * FRAME.length
  reader.on('data', (chunk) => {
    received.update(chunk)
    missing -= chunk.length
  })
  for (reader.resume(); missing > 0; ) await once(reader, 'data')
  expect(received.digest('hex')).toBe(sent.digest('hex'))
})

test.each(['inspect', 'relay'])('%s: a client that never reads again is dropped', async (mode) => {
  const backend = await startRawServer()
  const { port, proxy, logs } = await startProxy(backend.port, { mode, timeouts: { stall: 100 } })
  const { client, remote } = await loginToPlay(port, backend, 47)
  client.socket.pause()
  await floodUntilBlocked(remote.socket)
  await remote.closed
  expect(logs).toContain('warn: Steve (127.0.0.1) disconnected: stopped reading')
  expect(proxy.players).toEqual([])
})

test("bytes that wait for a slow relayed client are not overwritten by another's", async () => {
  const backend = await startRawServer()
  const { port } = await startProxy(backend.port, { mode: 'relay' })
  const [slow, other] = [await loginToPlay(port, backend, 47), await loginToPlay(port, backend, 47)]
  slow.client.socket.pause()
  const frames = await floodUntilBlocked(slow.remote.socket)

  const noise = randomBytes(2 ** 20)
  other.remote.socket.write(noise)
  expect((await other.client.read(noise.length)).equals(noise)).toBe(true)

  slow.client.socket.resume()
  for (let i = 0; i < frames; i++) expect((await slow.client.read(FRAME.length)).equals(FRAME)).toBe(true)
})

test('what a plugin sends, which cannot be paused, does not pile up for a client that does not read', async () => {
  const { client, player } = await (await startIntercepting('1.16.5')).join()
  client.peer.socket.pause()
  const bytes = packet(0x17, Buffer.alloc(2 ** 20))
  for (let sent = 0; player.isOnline && sent < FLOOD_LIMIT; sent += bytes.length) {
    player.sendToClient('play', bytes)
    await setImmediate()
  }
  expect(player.isOnline).toBe(false)
})
