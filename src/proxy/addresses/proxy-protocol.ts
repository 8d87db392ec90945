// HAProxy's PROXY protocol: a header before all other bytes, which says whose connection is being passed on.
import { isIP, type Socket } from 'node:net'
import ipaddr from 'ipaddr.js'
import { ProtocolError } from '../../protocol/errors.ts'
import type { Address, ProxyProtocolVersion } from '../options.ts'
import { plainAddress } from './ip.ts'

const V1_SIGNATURE = Buffer.from('PROXY ')
const V1_MAX_LENGTH = 107
const V2_SIGNATURE = Buffer.from('\r\n\r\n\0\r\nQUIT\n')
const V2_FIXED_LENGTH = 16
/** The format allows 64 KiB. Load balancers add some hundred bytes of TLS details at most. */
const V2_MAX_LENGTH = 4096
const V2_COMMAND = { local: 0x20, proxy: 0x21 }
const V2_FAMILY = { tcp4: 0x11, tcp6: 0x21 }

export interface Endpoints {
  source: Address
  destination: Address
}

export interface ProxyHeader {
  length: number
  /** Undefined if the sender speaks for itself, as in a health check. */
  endpoints: Endpoints | undefined
}

/** With the peer as the source. Undefined once the connection is gone. */
export function endpointsOf({
  remoteAddress,
  remotePort,
  localAddress,
  localPort,
}: Socket): Endpoints | undefined {
  if (remoteAddress === undefined || localAddress === undefined) return undefined
  return {
    source: { host: plainAddress(remoteAddress)!, port: remotePort! },
    destination: { host: plainAddress(localAddress)!, port: localPort! },
  }
}

/** Two bytes tell, as no handshake starts with either signature's. */
export function startsLikeProxyHeader(bytes: Buffer): boolean {
  return [V1_SIGNATURE, V2_SIGNATURE].some((it) => it[0] === bytes[0] && it[1] === bytes[1])
}

/** Undefined until the whole header has arrived. */
export function readProxyHeader(bytes: Buffer): ProxyHeader | undefined {
  if (agreesWith(V1_SIGNATURE, bytes)) return readV1(bytes)
  if (agreesWith(V2_SIGNATURE, bytes)) return readV2(bytes)
  throw badHeader('is missing, though the address is in network.trustedProxies')
}

export function writeProxyHeader(version: ProxyProtocolVersion, { source, destination }: Endpoints): Buffer {
  const given = [source, destination].map(({ host }) => ipaddr.parse(host))
  const isV4 = given.every((it) => it.kind() === 'ipv4')
  const hosts = given.map((it) => (!isV4 && it instanceof ipaddr.IPv4 ? it.toIPv4MappedAddress() : it))
  if (version === 'v1')
    return Buffer.from(`PROXY TCP${isV4 ? 4 : 6} ${hosts.join(' ')} ${source.port} ${destination.port}\r\n`)
  const body = [...hosts.flatMap((it) => it.toByteArray()), ...u16(source.port), ...u16(destination.port)]
  const family = isV4 ? V2_FAMILY.tcp4 : V2_FAMILY.tcp6
  return Buffer.of(...V2_SIGNATURE, V2_COMMAND.proxy, family, ...u16(body.length), ...body)
}

function readV1(bytes: Buffer): ProxyHeader | undefined {
  const end = bytes.subarray(0, V1_MAX_LENGTH).indexOf('\r\n')
  if (end < 0 && bytes.length >= V1_MAX_LENGTH) throw badHeader(`is longer than ${V1_MAX_LENGTH} bytes`)
  if (end < 0) return undefined
  const length = end + 2
  const [, family, ...fields] = bytes.toString('latin1', 0, end).split(' ')
  if (family === 'UNKNOWN') return { length, endpoints: undefined }
  const endpoint = (host: string, port: string): Address => {
    if (!isIP(host) || family !== `TCP${isIP(host)}` || !/^\d{1,5}$/.test(port) || Number(port) > 0xffff)
      throw badHeader('has an invalid address')
    return { host: plainAddress(host)!, port: Number(port) }
  }
  if (fields.length !== 4) throw badHeader('does not have two addresses and two ports')
  const [source, destination] = [endpoint(fields[0]!, fields[2]!), endpoint(fields[1]!, fields[3]!)]
  return { length, endpoints: { source, destination } }
}

function readV2(bytes: Buffer): ProxyHeader | undefined {
  if (bytes.length < V2_FIXED_LENGTH) return undefined
  const [command, family] = bytes.subarray(V2_SIGNATURE.length)
  const length = V2_FIXED_LENGTH + bytes.readUInt16BE(V2_FIXED_LENGTH - 2)
  if (command !== V2_COMMAND.proxy && command !== V2_COMMAND.local) throw badHeader('has an unknown command')
  if (length > V2_MAX_LENGTH) throw badHeader(`is longer than ${V2_MAX_LENGTH} bytes`)
  if (bytes.length < length) return undefined
  const size = family === V2_FAMILY.tcp4 ? 4 : family === V2_FAMILY.tcp6 ? 16 : 0
  if (command === V2_COMMAND.local || size === 0) return { length, endpoints: undefined }
  const body = bytes.subarray(V2_FIXED_LENGTH, length)
  if (body.length < 2 * size + 4) throw badHeader('is too short for its addresses')
  const endpoint = (index: number): Address => ({
    host: plainAddress(`${ipaddr.fromByteArray([...body.subarray(index * size, (index + 1) * size)])}`)!,
    port: body.readUInt16BE(2 * (size + index)),
  })
  return { length, endpoints: { source: endpoint(0), destination: endpoint(1) } }
}

function agreesWith(signature: Buffer, bytes: Buffer): boolean {
  return signature.subarray(0, bytes.length).equals(bytes.subarray(0, signature.length))
}

function u16(value: number): number[] {
  return [value >> 8, value & 0xff]
}

function badHeader(reason: string): ProtocolError {
  return new ProtocolError('bad-proxy-header', `the PROXY protocol header ${reason}`)
}
