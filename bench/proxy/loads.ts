// What the players do to a running proxy. Each load gives its figures by the heading of their column.
import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import { WireWriter } from '../../dist/protocol/wire.js'
import type { Peer } from './peer.ts'
import { join, joinMany } from './players.ts'
import type { Running } from './subjects.ts'
import { bytesIn, PACKETS_PER_ROUND, stream, TO_SERVER } from './traffic.ts'
import { cpuDuring, liveBytes, residentBytes } from './usage.ts'

export type Figures = Record<string, number>
export type Load = (running: Running) => Promise<Figures>

export const CPU = 'CPU, s'
export const SLOWEST = 'p99 round trip, ms'
const TICK_MS = 50

/** One player takes the stream, and counts its packets. */
export function replay(rounds: number): Load {
  return timeStream(rounds, (player, done) => {
    let missing = rounds * PACKETS_PER_ROUND
    player.onEach(() => --missing === 0 && done())
  })
}

/** One player takes the stream, and counts only its bytes, so as to keep up with a relay. */
export function copy(rounds: number): Load {
  return timeStream(rounds, ({ socket }, done) => {
    let missing = bytesIn(rounds)
    socket.removeAllListeners('data').on('data', (chunk) => {
      missing -= chunk.length
      if (missing === 0) done()
    })
  })
}

/** Node's own decryption and encryption of the stream, in pieces as large as a socket gives. */
export function cipherPasses(rounds: number): Figures {
  const bytes = Buffer.concat([...stream(rounds)])
  const secret = randomBytes(16)
  const [decipher, cipher] = [createDecipheriv, createCipheriv].map((it) =>
    it('aes-128-cfb8', secret, secret),
  )
  const before = process.cpuUsage()
  for (let at = 0; at < bytes.length; at += 65_536)
    cipher!.update(decipher!.update(bytes.subarray(at, at + 65_536)))
  const { user, system } = process.cpuUsage(before)
  return { [CPU]: (user + system) / 1e6 }
}

/** Each player sends a packet a tick, which the server echoes. The players' ticks are spread evenly. */
export function crowd(count: number, seconds: number): Load {
  return async ({ port, processes: [proxy] }) => {
    const empty = residentBytes(proxy!)
    const players: Peer[] = []
    await joinMany(port, count, (player) => players.push(player))
    let trips: number[] = []
    for (const player of players)
      player.onEach((frame) => trips.push(performance.now() - frame.fields().f64()))

    async function play(duration: number): Promise<number> {
      const total = (duration * 1000 * count) / TICK_MS
      const began = performance.now()
      trips = []
      for (let sent = 0; sent < total; await setTimeout(1)) {
        const due = Math.min(total, ((performance.now() - began) * count) / TICK_MS)
        for (; sent < due; sent++)
          players[sent % count]!.send(WireWriter.packet(TO_SERVER.echo).f64(performance.now()))
      }
      for (let waits = 0; trips.length < total && waits < 1000; waits++) await setTimeout(10)
      return total - trips.length
    }

    let dropped = await play(2)
    const cpu = await cpuDuring(proxy!, async () => {
      dropped += await play(seconds)
    })
    const grown = residentBytes(proxy!) - empty
    for (const { socket } of players) socket.destroy()
    const sorted = Float64Array.from(trips).sort()
    return {
      dropped,
      'KB a player': grown / count / 1000,
      '% of a core': (cpu / seconds) * 100,
      'median round trip, ms': sorted[sorted.length >> 1]!,
      [SLOWEST]: sorted[Math.floor(sorted.length * 0.99)]!,
    }
  }
}

/** A player asks for an endless stream and reads none of it. */
export function stall(seconds: number): Load {
  return async (running) => {
    const player = await join(running.port)
    player.socket.pause()
    player.send(WireWriter.packet(TO_SERVER.replay).i32(2 ** 31 - 1))
    await setTimeout(2000)
    const figures = await memoryAround(running, () => setTimeout(seconds * 1000))
    player.socket.destroy()
    return figures
  }
}

/** Players log in and leave. As many again have done so before, while the heap found its size. */
export function churn(count: number): Load {
  return async (running) => {
    const comeAndGo = () => joinMany(running.port, count, ({ socket, closed }) => socket.end() && closed)
    await comeAndGo()
    return memoryAround(running, comeAndGo)
  }
}

function timeStream(rounds: number, watch: (player: Peer, done: () => void) => void): Load {
  return async ({ port, processes: [proxy] }) => {
    const player = await join(port)
    // After a process's first `fetch`, V8 goes on compiling Node's HTTP parser, which is no cost of the stream.
    await setTimeout(2000)
    const received = player.unlessClosed<void>((done) => watch(player, done))
    const cpu = await cpuDuring(proxy!, () => {
      player.send(WireWriter.packet(TO_SERVER.replay).i32(rounds))
      return received
    })
    player.socket.destroy()
    return { [CPU]: cpu }
  }
}

async function memoryAround({ processes: [proxy] }: Running, work: () => Promise<unknown>): Promise<Figures> {
  const memory = async (when: string): Promise<Figures> => ({
    [`live MB ${when}`]: (await liveBytes(proxy!)) / 1e6,
    [`resident MB ${when}`]: residentBytes(proxy!) / 1e6,
  })
  const before = await memory('before')
  await work()
  return { ...before, ...(await memory('after')) }
}
