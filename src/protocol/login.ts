// The login packets that Russet itself reads or writes. All others are forwarded as they are.
import { createPublicKey, verify } from 'node:crypto'
import type { PacketTable } from './packet-table.ts'
import { RSA_BLOCK_LENGTH, type ServerKey } from './server-key.ts'
import { PROTOCOL } from './states.ts'
import type { WireReader, WireWriter } from './wire.ts'

/** The same in every version, so that a player of an unknown one can be named. */
export const LOGIN_START_ID = 0
const MAX_NAME_LENGTH = 16
const MAX_PLAYER_KEY_LENGTH = 512
const MAX_SIGNATURE_LENGTH = 4096

export interface EncryptionResponse {
  secret: Buffer
  /** The token comes back encrypted, except that a 1.19 to 1.19.2 client with a key signs it. */
  proof: { token: Buffer } | { salt: Buffer; signature: Buffer }
}

/**
 * Offline servers admit more than Mojang's letters, digits and underscore, so this refuses only what could
 * split a log line or a command, or pass unseen.
 */
export function isValidName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && /^[^\p{Cc}\p{Cf}\p{Cs}\p{Z}§\ufffd]+$/u.test(name)
}

/** The key that 1.19 to 1.19.2 put in Login Start. The reader stands just after the name. */
export function readPlayerKey(reader: WireReader, protocol: number): Buffer | undefined {
  if (!hasLoginKey(protocol) || !reader.bool()) return undefined
  reader.skip(8) // The expiry.
  return Buffer.from(reader.byteArray(MAX_PLAYER_KEY_LENGTH))
}

/** Without a player key: a server would check it against a UUID that it was not issued for. */
export function writeLoginStart(table: PacketTable, name: string, uuid: string): Buffer {
  const { protocol } = table
  const writer = table.begin('login', 'serverbound', 'login_start').string(name)
  if (hasLoginKey(protocol)) writer.bool(false)
  if (protocol >= PROTOCOL.v1_19_1 && protocol < PROTOCOL.v1_20_2) writer.bool(true)
  if (protocol >= PROTOCOL.v1_19_1) writer.uuid(uuid)
  return writer.finish()
}

export function writeEncryptionRequest(table: PacketTable, publicKey: Buffer, token: Buffer): Buffer {
  const writer = table.begin('login', 'clientbound', 'encryption_begin').string('')
  writeArray(writer, table.protocol, publicKey)
  writeArray(writer, table.protocol, token)
  const shouldAuthenticate = true
  if (table.protocol >= PROTOCOL.v1_20_5) writer.bool(shouldAuthenticate)
  return writer.finish()
}

export function readEncryptionResponse(reader: WireReader, protocol: number): EncryptionResponse {
  const secret = readBlock(reader, protocol)
  const isSigned = hasLoginKey(protocol) && !reader.bool()
  const proof = isSigned
    ? { salt: reader.take(8), signature: reader.byteArray(MAX_SIGNATURE_LENGTH) }
    : { token: readBlock(reader, protocol) }
  reader.expectEnd()
  return { secret, proof }
}

/** Whether a response answers the request that carried `token`. Who sent it is for the session server to say. */
export function provesToken(
  { proof }: EncryptionResponse,
  token: Buffer,
  serverKey: ServerKey,
  playerKey: Buffer | undefined,
): boolean {
  if ('token' in proof) return serverKey.holdsToken(proof.token, token)
  if (!playerKey) return false
  try {
    const key = createPublicKey({ key: playerKey, format: 'der', type: 'spki' })
    return verify('sha256', Buffer.concat([token, proof.salt]), key, proof.signature)
  } catch {
    return false
  }
}

function hasLoginKey(protocol: number): boolean {
  return protocol >= PROTOCOL.v1_19 && protocol < PROTOCOL.v1_19_3
}

function readBlock(reader: WireReader, protocol: number): Buffer {
  return reader.byteArray(RSA_BLOCK_LENGTH, protocol < PROTOCOL.v1_8 ? reader.i16() : reader.varInt())
}

function writeArray(writer: WireWriter, protocol: number, bytes: Buffer): void {
  if (protocol < PROTOCOL.v1_8) writer.i16(bytes.length)
  else writer.varInt(bytes.length)
  writer.raw(bytes)
}
