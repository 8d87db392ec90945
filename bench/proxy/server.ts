// Logs players in, in online mode if given a session server, and then replays or echoes as they ask.
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:net'
import { createInterface } from 'node:readline'
import { parseArgs } from 'node:util'
import { sessionHash } from '../../dist/protocol/cipher.js'
import { ServerKey } from '../../dist/protocol/server-key.js'
import { WireWriter } from '../../dist/protocol/wire.js'
import { Peer } from './peer.ts'
import { stream, THRESHOLD, TO_CLIENT, TO_SERVER } from './traffic.ts'

const { values } = parseArgs({ options: { port: { type: 'string' }, sessions: { type: 'string' } } })
const bridge = /-Dminecraft\.api\.session\.host=([^\s"']+)/.exec(process.env.JAVA_TOOL_OPTIONS ?? '')?.[1]
const key = new ServerKey()

createServer((socket) => serve(new Peer(socket)).catch(() => socket.destroy())).listen(
  { host: '127.0.0.1', port: Number(values.port), backlog: 4096 },
  () => console.log('Done (0.001s)!'),
)
createInterface({ input: process.stdin })
  .on('line', (line) => line === 'stop' && process.exit(0))
  .on('close', () => process.exit(0))

async function serve(peer: Peer): Promise<void> {
  await peer.next()
  const name = (await peer.next()).fields.string()
  const uuid = values.sessions ? await authenticate(peer, name) : '0'.repeat(32)
  peer.send(WireWriter.packet(3).varInt(THRESHOLD))
  peer.threshold = THRESHOLD
  peer.send(WireWriter.packet(2).uuid(uuid).string(name).varInt(0))
  peer.onEach((frame) => {
    if (frame.id === TO_SERVER.echo) peer.send(WireWriter.packet(TO_CLIENT.echo).raw(frame.fields().take(8)))
    if (frame.id === TO_SERVER.replay) replay(peer, frame.fields().i32()).catch(() => peer.socket.destroy())
  })
}

async function authenticate(peer: Peer, username: string): Promise<string> {
  peer.send(WireWriter.packet(1).string('').byteArray(key.publicKey).byteArray(randomBytes(4)))
  const secret = key.decryptSecret((await peer.next()).fields.byteArray(128))
  peer.encrypt(secret)
  const query = new URLSearchParams({ username, serverId: sessionHash('', secret, key.publicKey) })
  const response = await fetch(`${bridge ?? values.sessions}/session/minecraft/hasJoined?${query}`)
  return ((await response.json()) as { id: string }).id
}

/** A write for each round, as a server makes one for each tick. */
async function replay(peer: Peer, rounds: number): Promise<void> {
  for (const round of stream(rounds)) if (!peer.write(round)) await once(peer.socket, 'drain')
}
