import { constants, createHash, publicEncrypt, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import { connect } from 'node:net'
import { writeHandshake } from '../../dist/protocol/handshake.js'
import { type WireReader, WireWriter } from '../../dist/protocol/wire.js'
import { Peer } from './peer.ts'
import { PROTOCOL } from './traffic.ts'

const LOGIN = { encryption: 1, success: 2, compression: 3 }
const AT_ONCE = 20

/** A session server on loopback that vouches for anyone, with a skin of the usual size. */
export async function startSessionServer(): Promise<Server> {
  const properties = [{ name: 'textures', value: 'a'.repeat(400), signature: 'b'.repeat(684) }]
  const server = createServer((request, response) => {
    const name = new URL(request.url!, 'http://localhost').searchParams.get('username') ?? ''
    response.end(JSON.stringify({ id: createHash('md5').update(name).digest('hex'), name, properties }))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return server
}

/** A player in play. */
export async function join(port: number, name = 'Steve'): Promise<Peer> {
  const peer = new Peer(connect(port, '127.0.0.1'))
  peer.send(
    new WireWriter().raw(writeHandshake({ protocol: PROTOCOL, host: 'localhost', port, intent: 'login' })),
  )
  peer.send(WireWriter.packet(0).string(name).bool(false))
  for (;;) {
    const { id, fields } = await peer.next()
    if (id === LOGIN.success) return peer
    if (id === LOGIN.encryption) encrypt(peer, fields)
    else if (id === LOGIN.compression) peer.threshold = fields.varInt()
    else throw new Error(`${name} was refused: ${fields.string()}`)
  }
}

/** Joins `count` players, a few at a time, and hands each to `use`. */
export async function joinMany(port: number, count: number, use: (player: Peer) => unknown): Promise<void> {
  let started = 0
  const joinInTurn = async (): Promise<void> => {
    while (started < count) await use(await join(port, `Player${started++}`))
  }
  await Promise.all(Array.from({ length: AT_ONCE }, joinInTurn))
}

function encrypt(peer: Peer, request: WireReader): void {
  request.string()
  const key = { key: request.byteArray(512), format: 'der', type: 'spki' } as const
  const seal = (bytes: Buffer): Buffer =>
    publicEncrypt({ ...key, padding: constants.RSA_PKCS1_PADDING }, bytes)
  const secret = randomBytes(16)
  peer.send(
    WireWriter.packet(LOGIN.encryption)
      .byteArray(seal(secret))
      .byteArray(seal(request.byteArray(128))),
  )
  peer.encrypt(secret)
}
