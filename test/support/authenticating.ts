// A client's part in authentication.
import { constants, generateKeyPairSync, publicEncrypt, randomBytes } from 'node:crypto'
import { handshake, packet, RawPeer, sized } from './raw-peer.ts'

/** A client that has read the Encryption Request, with the means to answer it. */
export async function challenged(port, protocol, { name = 'Steve', host = undefined } = {}) {
  const client = RawPeer.connect(port)
  client.send(handshake(protocol, { host }), packet(0, sized(name)))
  const request = await client.receive()
  const key = { key: request.subarray(4, 166), format: 'der', type: 'spki' }
  const token = request.subarray(167, 171)
  const secret = randomBytes(16)
  const seal = (bytes) => sized(publicEncrypt({ ...key, padding: constants.RSA_PKCS1_PADDING }, bytes))
  function respond({ secretField = seal(secret), tokenField = seal(token) } = {}) {
    client.send(packet(1, secretField, tokenField))
    client.encrypt(secret)
  }
  return { client, seal, respond }
}

/** A chat key for a minecraft-protocol client, which Mojang has not signed. */
export function profileKeys(signer = undefined) {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 1024 })
  const signature = randomBytes(512)
  const expiresOn = new Date(Date.now() + 3_600_000)
  return { public: publicKey, private: signer ?? privateKey, expiresOn, signature, signatureV2: signature }
}

/** Sends a minecraft-protocol client's chat session, and gives the packet in hexadecimal. */
export function sendChatSession(client) {
  const params = {
    sessionUUID: client.uuid,
    expireTime: 1n,
    publicKey: randomBytes(162),
    signature: randomBytes(512),
  }
  const bytes = client.serializer.createPacketBuffer({ name: 'chat_session_update', params })
  client.writeRaw(bytes)
  return bytes.toString('hex')
}
