// A real proxy with a packet bus, between two ends that a test drives with minecraft-protocol's codecs.
import minecraftData from 'minecraft-data'
import protocol from 'minecraft-protocol'
import { expect } from 'vitest'
import { ConnectedPlayer } from '../../src/plugin/connected-player.ts'
import { PacketBus } from '../../src/plugin/packets/bus.ts'
import { startProxy } from './proxy.ts'
import { beginLogin, packet, sized, startRawServer, varInt } from './raw-peer.ts'

export const NO_HOOKS = {
  status: async () => undefined,
  preLogin: async () => undefined,
  login: async () => undefined,
  onLeave() {},
  onStateChange() {},
  onClientReset() {},
}

/** `account` stands in for what authentication would have told the link. */
export async function startIntercepting(version, options = {}) {
  const { timeoutMs = 60_000, account = {}, hooks = {}, backend = await startRawServer() } = options
  const failures = []
  const warnings = []
  const players = []
  const bus = new PacketBus({ timeoutMs, log: { warn: (line) => warnings.push(line) } })
  function onJoin(link) {
    for (const [key, value] of Object.entries(account)) Object.defineProperty(link, key, { value })
    players.push(new ConnectedPlayer(link, bus, {}))
    return players.at(-1).interceptor
  }
  const { port } = await startProxy(backend.port, { hooks: { ...NO_HOOKS, onJoin, ...hooks } })
  const number = minecraftData(version).version.version

  function subscriber(owner = {}) {
    const reportFailure = (during, error) => failures.push(`${during}: ${error.message}`)
    return bus.subscriberFor({ pluginName: 'mine', isActive: true, reportFailure, ...owner }, (end) => end)
  }

  /** As far as configuration, or before 1.20.2 as far as play without Join Game. */
  async function logIn() {
    const ends = await beginLogin(port, backend, number, { afterName: Buffer.alloc(1) })
    const client = new End(ends.client, version, false)
    const server = new End(ends.remote, version, true)
    const uuid = number < 735 ? sized('069a79f4-44e9-4726-a5be-fca90e38aaf5') : Buffer.alloc(16, 0xab)
    server.peer.send(packet(2, uuid, sized('Steve')))
    await client.peer.receive()
    if (number >= 764) {
      client.peer.send(packet(3))
      await server.peer.receive()
      client.state = server.state = 'configuration'
    }
    return { client, server, player: players.at(-1) }
  }

  async function join() {
    const ends = await logIn()
    if (number >= 764) await switchTo('play', ends)
    ends.server.write(ends.server.idOnly('login'))
    await ends.client.peer.receive()
    return ends
  }

  return { plugin: subscriber(), subscriber, port, logIn, join, failures, warnings }
}

export async function switchTo(state, { client, server }) {
  const [marker, answer] =
    state === 'play'
      ? ['finish_configuration', 'finish_configuration']
      : ['start_configuration', 'configuration_acknowledged']
  server.write([marker, {}])
  expect(await client.names(1)).toEqual([marker])
  client.write([answer, {}])
  expect(await server.names(1)).toEqual([answer])
  client.state = server.state = state
}

/** A promise that the test settles. */
export function gate() {
  let open
  const opened = new Promise((resolve) => {
    open = resolve
  })
  return { open, opened }
}

class End {
  state = 'play'

  constructor(peer, version, isServer) {
    Object.assign(this, { peer, version, isServer })
  }

  encode([name, params]) {
    return protocol.createSerializer({ ...this }).createPacketBuffer({ name, params })
  }

  /** A packet without its fields, for where nobody reads them. */
  idOnly(name) {
    const { types } = minecraftData(this.version).protocol[this.state][
      this.isServer ? 'toClient' : 'toServer'
    ]
    const { mappings } = types.packet[1][0].type[1]
    return varInt(Number(Object.keys(mappings).find((id) => mappings[id] === name)))
  }

  /** Each is bytes, or a name and fields. All go in one write. */
  write(...packets) {
    this.peer.send(...packets.map((it) => (Array.isArray(it) ? this.encode(it) : it)))
  }

  async read(count) {
    const parser = protocol.createDeserializer({ ...this })
    const packets = []
    while (packets.length < count) packets.push(parser.parsePacketBuffer(await this.peer.receive()).data)
    return packets.map(({ name, params }) => [name, params])
  }

  async names(count) {
    return (await this.read(count)).map(([name]) => name)
  }
}
