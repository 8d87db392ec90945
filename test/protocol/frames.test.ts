import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto'
import { deflateSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { encodeFrame, MAX_FRAME_LENGTH } from '../../src/protocol/frame.ts'
import { FrameDecoder } from '../../src/protocol/frame-decoder.ts'
import { FrameEncoder } from '../../src/protocol/frame-encoder.ts'
import { frame, hex, packet, sized } from '../support/raw-peer.ts'

const SECRET = hex('000102030405060708090a0b0c0d0e0f')

function decoderOf(bytes, threshold = -1, direction = 'clientbound') {
  const decoder = new FrameDecoder(direction)
  decoder.threshold = threshold
  decoder.push(bytes)
  return decoder
}

describe('decoding', () => {
  test.each([
    ['plain', -1, '03 05 aabb', 5, '05aabb'],
    ['a two-byte id', -1, '03 8101 aa', 0x81, '8101aa'],
    ['a length padded to three bytes', -1, '828000 05aa', 5, '05aa'],
    ['after empty frames', -1, '00 00 01 05', 5, '05'],
    ['under the threshold', 256, '04 00 05aabb', 5, '05aabb'],
    ['deflated', 2, '0f 03 7801 01 0300 fcff 8101aa 0232012d', 0x81, '8101aa'],
  ])('%s', (_, threshold, bytes, id, contents) => {
    const decoder = decoderOf(hex(bytes), threshold)
    const decoded = decoder.next()
    expect([decoded.id, decoded.packet()]).toEqual([id, hex(contents)])
    expect([decoder.next(), decoder.unreadLength]).toEqual([undefined, 0])
  })

  test.each([
    ['a length of four bytes', -1, '808080', 'frame-too-long'],
    ['an id that runs into the next frame', -1, '01 80 01 05', 'short-frame'],
    ['an id of six bytes', -1, '06 808080808001', 'bad-varint'],
    ['no id after the inflated length', 256, '01 00', 'short-frame'],
    ['a claim under the threshold', 256, '03 05 7801', 'bad-compression'],
    ['a claim over 8 MiB', 256, '06 81808004 7801', 'bad-compression'],
    ['a negative claim', 0, '07 ffffffff0f 7801', 'bad-compression'],
    ['an empty deflate stream', 0, '09 05 789c 0300 00000001', 'short-frame'],
  ])('refuses %s', (_, threshold, bytes, code) => {
    expect(() => decoderOf(hex(bytes), threshold).next()).toThrow(expect.objectContaining({ code }))
  })

  test('a client may claim less than a server', () => {
    const bytes = frame(Buffer.alloc(2 * 2 ** 20 + 1), 256)
    expect(decoderOf(bytes, 256, 'clientbound').next().id).toBe(0)
    expect(() => decoderOf(bytes, 256, 'serverbound').next()).toThrow('256 to 2097152 are allowed')
  })

  test.each([299, 301])('300 bytes that claim to be %i are refused when read', (claim) => {
    const decoded = decoderOf(sized(packet(claim, deflateSync(Buffer.alloc(300)))), 256).next()
    expect(() => decoded.packet()).toThrow(expect.objectContaining({ code: 'bad-compression' }))
  })

  test('an id is read without inflating the rest', () => {
    const bytes = frame(packet(0x81, Buffer.from(randomBytes(4000).toString('hex'))), 256)
    const decoded = decoderOf(bytes.fill(0xff, 200), 256).next()
    expect(decoded.id).toBe(0x81)
    expect(() => decoded.packet()).toThrow('does not inflate')
  })

  test('a frame over the limit is refused by its length alone', () => {
    const decoder = decoderOf(hex('11'))
    decoder.maxFrameLength = 16
    expect(() => decoder.next()).toThrow('a frame of 17 bytes, where at most 16 are allowed')
  })

  test('the largest frame may arrive in a trickle', () => {
    const contents = packet(1, randomBytes(MAX_FRAME_LENGTH - 1))
    const bytes = encodeFrame(contents, -1)
    const decoder = new FrameDecoder('serverbound')
    for (let at = 0; at < bytes.length; at += 7) decoder.push(bytes.subarray(at, at + 7))
    expect(decoder.next().packet().equals(contents)).toBe(true)
    expect(() => encodeFrame(Buffer.alloc(MAX_FRAME_LENGTH + 1), -1)).toThrow('at most 2097151')
  })
})

describe('encoding', () => {
  test('a packet is deflated from the threshold on', () => {
    expect(encodeFrame(hex('05aabb'), -1)).toEqual(hex('03 05aabb'))
    expect(encodeFrame(hex('05aabb'), 4)).toEqual(hex('04 00 05aabb'))
    expect(encodeFrame(hex('05aabb'), 3)).toEqual(frame(hex('05aabb'), 3))
  })

  test('a run of forwarded frames is the very memory it arrived in', () => {
    const bytes = Buffer.concat([1, 300, 2].map((size) => frame(packet(7, randomBytes(size)), 256)))
    const decoder = decoderOf(bytes, 256)
    const encoder = Object.assign(new FrameEncoder(), { threshold: 256 })
    for (let it = decoder.next(); it; it = decoder.next()) encoder.forward(it)
    const batch = encoder.takeBatch()
    expect(batch.buffer).toBe(bytes.buffer)
    expect([batch.byteOffset, batch.length]).toEqual([bytes.byteOffset, bytes.length])
  })

  test('dropped and added packets break a run in the right places', () => {
    const decoder = decoderOf(hex('0101 0102 0103 0104'))
    const encoder = new FrameEncoder()
    encoder.forward(decoder.next())
    decoder.next()
    encoder.forward(decoder.next())
    encoder.send(hex('09'))
    encoder.forward(decoder.next())
    expect(encoder.takeBatch()).toEqual(hex('0101 0103 0109 0104'))
    expect(encoder.takeBatch()).toHaveLength(0)
  })

  test('a frame is framed anew for another threshold', () => {
    const contents = packet(7, Buffer.alloc(100))
    const encoder = Object.assign(new FrameEncoder(), { threshold: 256 })
    encoder.forward(decoderOf(frame(contents, 64), 64).next())
    expect(encoder.takeBatch()).toEqual(frame(contents, 256))
  })
})

test('any split of a stream gives the same packets and bytes, across changes of cipher and threshold', () => {
  const step = fc.record({
    id: fc.nat(300),
    fields: fc.uint8Array({ maxLength: 400, size: 'max' }),
    nextThreshold: fc.option(fc.constantFrom(-1, 0, 64, 256), { freq: 2 }),
  })
  const sizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 3000 })), {
    minLength: 1,
  })
  const property = fc.property(fc.array(step, { minLength: 1 }), fc.nat(), sizes, (steps, pick, cuts) => {
    const lastPlain = pick % steps.length
    let threshold = -1
    const frames = steps.map(({ id, fields, nextThreshold }) => {
      const bytes = frame(packet(id, fields), threshold)
      threshold = nextThreshold ?? threshold
      return bytes
    })
    const plain = Buffer.concat(frames.slice(0, lastPlain + 1))
    const secret = Buffer.concat(frames.slice(lastPlain + 1))
    const stream = Buffer.concat([plain, createCipheriv('aes-128-cfb8', SECRET, SECRET).update(secret)])

    const decoder = new FrameDecoder('clientbound')
    const encoder = new FrameEncoder()
    const otherSecret = Buffer.alloc(16, 9)
    const seen = []
    const batches = []
    for (let at = 0, turn = 0; at < stream.length; turn++) {
      const until = at + cuts[turn % cuts.length]
      decoder.push(Buffer.from(stream.subarray(at, until)))
      at = until
      for (let it = decoder.next(); it; it = decoder.next()) {
        const index = seen.push([it.id, it.packet().toString('hex')]) - 1
        encoder.forward(it)
        decoder.threshold = encoder.threshold = steps[index].nextThreshold ?? decoder.threshold
        if (index !== lastPlain) continue
        decoder.enableEncryption(SECRET)
        encoder.enableEncryption(otherSecret)
      }
      // Sometimes several arrivals make one batch, so the encoder holds on to the decoder's memory.
      if (turn % 3 === 0 || at >= stream.length) batches.push(encoder.takeBatch())
    }

    expect(seen).toEqual(steps.map(({ id, fields }) => [id, packet(id, fields).toString('hex')]))
    const sent = Buffer.concat(batches)
    const decipher = createDecipheriv('aes-128-cfb8', otherSecret, otherSecret)
    expect(sent.subarray(0, plain.length).equals(plain)).toBe(true)
    expect(decipher.update(sent.subarray(plain.length)).equals(secret)).toBe(true)
  })
  fc.assert(property, { seed: 25565, numRuns: 400 })
})
