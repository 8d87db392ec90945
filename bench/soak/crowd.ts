import assert from 'node:assert'
import { setTimeout } from 'node:timers/promises'
import minecraft from 'minecraft-protocol'
import { watchOrder } from '../../test/support/packet-order.js'

const PATIENCE_MS = 120_000

interface Member {
  client: minecraft.Client
  order: { faults: string[]; joins: number }
  joinedAt: number
}

/** Clients that, like the game, give up after 30 s without a keep-alive. None ever reconnects. */
export class Crowd {
  readonly #members: Member[]

  constructor(port: number, version: string, size: number) {
    this.#members = Array.from({ length: size }, (_, index) => {
      const client = minecraft.createClient({
        host: '127.0.0.1',
        port,
        version,
        username: `Soak${index}`,
        auth: 'offline',
      })
      const member: Member = { client, order: watchOrder(client), joinedAt: 0 }
      // The client adds listeners with every configuration.
      client.setMaxListeners(0)
      client.on('login', () => {
        member.joinedAt = Date.now()
      })
      client.on('end', (reason) => member.order.faults.push(`${client.username} was dropped: ${reason}`))
      return member
    })
  }

  /** Waits until each has had this many Join Games, and gives the times of the first and the last of them. */
  async joined(count: number): Promise<{ first: number; last: number }> {
    const deadline = Date.now() + PATIENCE_MS
    do {
      await setTimeout(20)
      assert.deepEqual(
        this.#members.flatMap(({ order }) => order.faults),
        [],
      )
      assert(Date.now() < deadline, 'not everyone came back')
    } while (this.#members.some(({ order }) => order.joins !== count))
    const times = this.#members.map(({ joinedAt }) => joinedAt)
    return { first: Math.min(...times), last: Math.max(...times) }
  }

  leave(): void {
    for (const { client } of this.#members) client.end()
  }
}
