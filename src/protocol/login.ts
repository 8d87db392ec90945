// The login packets that Russet itself reads or writes. All others are forwarded as they are.
import { constants, createPublicKey, publicEncrypt, verify } from 'node:crypto'
import type { PacketTable } from './packet-table.ts'
import { RSA_BLOCK_LENGTH, type ServerKey } from './server-key.ts'
import { PROTOCOL } from './states.ts'
import { dashedUuid, type WireReader, WireWriter } from './wire.ts'

/** The same in every version, so that a player of an unknown one can be named. */
export const LOGIN_START_ID = 0
const MAX_NAME_LENGTH = 16
const MAX_PLAYER_KEY_LENGTH = 512
const MAX_SIGNATURE_LENGTH = 4096

/** The chat key that 1.19 to 1.19.2 put in Login Start. */
export interface PlayerKey {
  publicKey: Buffer
  /** The expiry, the key and Mojang's signature, as they were sent. */
  fields: Buffer
}

export interface EncryptionRequest {
  serverId: string
  publicKey: Buffer
  token: Buffer
}

export interface EncryptionResponse {
  secret: Buffer
  /** The token comes back encrypted, except that a 1.19 to 1.19.2 client with a key signs it. */
  proof: { token: Buffer } | { salt: Buffer; signature: Buffer }
}

/**
 * Offline servers admit more than Mojang's letters, digits and underscore, so this refuses only what could
 * split a log line or a command, pass unseen, or select other players as `@a` does.
 */
export function isValidName(name: string): boolean {
  if (/^@[a-z](\[|$)/.test(name)) return false
  return name.length <= MAX_NAME_LENGTH && /^[^\p{Cc}\p{Cf}\p{Cs}\p{Z}§\ufffd]+$/u.test(name)
}

/** The reader stands just after the name in Login Start. */
export function readPlayerKey(reader: WireReader, protocol: number): PlayerKey | undefined {
  if (!hasLoginKey(protocol) || !reader.bool()) return undefined
  const expiry = reader.take(8)
  const publicKey = Buffer.from(reader.byteArray(MAX_PLAYER_KEY_LENGTH))
  const signature = reader.byteArray(MAX_SIGNATURE_LENGTH)
  return {
    publicKey,
    fields: new WireWriter().raw(expiry).byteArray(publicKey).byteArray(signature).finish(),
  }
}

export function writeLoginStart(table: PacketTable, name: string, uuid: string, key?: PlayerKey): Buffer {
  const { protocol } = table
  const writer = table.begin('login', 'serverbound', 'login_start').string(name)
  if (hasLoginKey(protocol)) writer.bool(key !== undefined)
  if (key) writer.raw(key.fields)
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

export function readEncryptionRequest(reader: WireReader, protocol: number): EncryptionRequest {
  const array = (): Buffer => readArray(reader, protocol, MAX_SIGNATURE_LENGTH)
  return { serverId: reader.string(), publicKey: array(), token: array() }
}

/** As a client without a player key answers. */
export function writeEncryptionResponse(
  table: PacketTable,
  { publicKey, token }: EncryptionRequest,
  secret: Buffer,
): Buffer {
  const key = createPublicKey({ key: publicKey, format: 'der', type: 'spki' })
  const seal = (bytes: Buffer): Buffer => publicEncrypt({ key, padding: constants.RSA_PKCS1_PADDING }, bytes)
  const writer = table.begin('login', 'serverbound', 'encryption_begin')
  writeArray(writer, table.protocol, seal(secret))
  if (hasLoginKey(table.protocol)) writer.bool(true)
  writeArray(writer, table.protocol, seal(token))
  return writer.finish()
}

export function readEncryptionResponse(reader: WireReader, protocol: number): EncryptionResponse {
  const secret = readArray(reader, protocol, RSA_BLOCK_LENGTH)
  const isSigned = hasLoginKey(protocol) && !reader.bool()
  const proof = isSigned
    ? { salt: reader.take(8), signature: reader.byteArray(MAX_SIGNATURE_LENGTH) }
    : { token: readArray(reader, protocol, RSA_BLOCK_LENGTH) }
  reader.expectEnd()
  return { secret, proof }
}

/** Whether a response answers the request that carried `token`. Who sent it is for the session server to say. */
export function provesToken(
  { proof }: EncryptionResponse,
  token: Buffer,
  serverKey: ServerKey,
  playerKey: PlayerKey | undefined,
): boolean {
  // Only a signature shows that the key, which the server may be given, is the client's own.
  if ('token' in proof) return !playerKey && serverKey.holdsToken(proof.token, token)
  if (!playerKey) return false
  try {
    const key = createPublicKey({ key: playerKey.publicKey, format: 'der', type: 'spki' })
    return verify('sha256', Buffer.concat([token, proof.salt]), key, proof.signature)
  } catch {
    return false
  }
}

/** Without `data`, the answer says that the request was not understood. */
export function writePluginResponse(table: PacketTable, messageId: number, data: Buffer | undefined): Buffer {
  const writer = table.begin('login', 'serverbound', 'login_plugin_response').varInt(messageId)
  return (data ? writer.bool(true).raw(data) : writer.bool(false)).finish()
}

/** The first field of Login Success. */
export function readAdmittedUuid(reader: WireReader, protocol: number): string {
  return protocol >= PROTOCOL.v1_16 ? reader.uuid() : dashedUuid(reader.string().replaceAll('-', ''))
}

function hasLoginKey(protocol: number): boolean {
  return protocol >= PROTOCOL.v1_19 && protocol < PROTOCOL.v1_19_3
}

function readArray(reader: WireReader, protocol: number, maxLength: number): Buffer {
  return reader.byteArray(maxLength, protocol < PROTOCOL.v1_8 ? reader.i16() : reader.varInt())
}

function writeArray(writer: WireWriter, protocol: number, bytes: Buffer): void {
  if (protocol < PROTOCOL.v1_8) writer.i16(bytes.length)
  else writer.varInt(bytes.length)
  writer.raw(bytes)
}
