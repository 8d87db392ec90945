// The wire format written out a second time, so that tests need not trust Russet's own.
import { createCipheriv, createDecipheriv } from 'node:crypto'
import { deflateSync, inflateSync } from 'node:zlib'

export function varInt(value) {
  const rest = value >>> 7
  return rest === 0 ? Buffer.of(value) : Buffer.concat([Buffer.of((value & 127) | 128), varInt(rest)])
}

/** Bytes or text after their length. */
export function sized(content) {
  return Buffer.concat([varInt(Buffer.byteLength(content)), Buffer.from(content)])
}

export function packet(id, ...fields) {
  return Buffer.concat([varInt(id), ...fields])
}

export function frame(bytes, threshold = -1) {
  if (threshold < 0) return sized(bytes)
  return sized(bytes.length < threshold ? packet(0, bytes) : packet(bytes.length, deflateSync(bytes)))
}

/** One end of a connection, driven packet by packet. */
export class RawConnection {
  threshold = -1
  unread = Buffer.alloc(0)
  #cipher
  #decipher
  #wake = () => {}

  constructor(socket) {
    this.socket = socket
    this.closed = new Promise((resolve) => socket.once('close', resolve)).then(() => this.#wake())
    socket.setNoDelay(true).on('error', () => {})
    socket.on('data', (chunk) => {
      this.unread = Buffer.concat([this.unread, this.#decipher?.update(chunk) ?? chunk])
      this.#wake()
    })
  }

  encrypt(secret) {
    this.#cipher = createCipheriv('aes-128-cfb8', secret, secret)
    this.#decipher = createDecipheriv('aes-128-cfb8', secret, secret)
    this.unread = this.#decipher.update(this.unread)
  }

  /** All in one write. */
  send(...packets) {
    const bytes = Buffer.concat(packets.map((it) => frame(it, this.threshold)))
    this.socket.write(this.#cipher?.update(bytes) ?? bytes)
  }

  async read(length) {
    while (this.unread.length < length) {
      if (this.socket.closed) throw new Error('the connection was closed')
      await new Promise((resolve) => {
        this.#wake = resolve
      })
    }
    const bytes = this.unread.subarray(0, length)
    this.unread = this.unread.subarray(length)
    return bytes
  }

  async receive() {
    let length = 0
    for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
      byte = (await this.read(1))[0]
      length += (byte & 127) << shift
    }
    const body = await this.read(length)
    if (this.threshold < 0) return body
    return body[0] === 0 ? body.subarray(1) : inflateSync(body.subarray(body.findIndex((it) => it < 128) + 1))
  }
}

/** Reads a packet from the front. */
export class Fields {
  constructor(bytes) {
    this.rest = bytes
  }

  take(length) {
    if (length > this.rest.length) throw new Error('the packet is too short')
    const bytes = this.rest.subarray(0, length)
    this.rest = this.rest.subarray(length)
    return bytes
  }

  varInt() {
    const [byte] = this.take(1)
    return byte < 128 ? byte : (byte & 127) | (this.varInt() << 7)
  }

  bool = () => this.take(1)[0] !== 0
  bytes = () => this.take(this.varInt())
  string = () => this.bytes().toString()
  isAtEnd = () => this.rest.length === 0
}
