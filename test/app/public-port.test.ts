import { createSocket } from 'node:dgram'
import { once } from 'node:events'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { loadConfig } from '../../src/app/config/load.ts'
import { proxyProtocolFor, publicPortOptions } from '../../src/app/public-port.ts'
import { hex } from '../support/raw-peer.ts'
import { readyIn, wrappedFolder } from '../support/russet-run.ts'
import { tempDir } from '../support/temp.ts'
import { recordingLog } from '../support/wrapped.ts'

const configOf = (yaml, files = {}) =>
  loadConfig(join(tempDir({ 'russet.yml': yaml, ...files }), 'russet.yml'), {}).config

describe('the icon', () => {
  const png = (side) => hex(`89504e470d0a1a0a 0000000d 49484452 000000${side} 000000${side} 0806000000`)
  const optionsWith = (files) => publicPortOptions(configOf('status: { icon: icon.png }', files))

  test('is found beside the configuration', () => {
    const { favicon } = optionsWith({ 'icon.png': png('40') }).status
    expect(favicon).toBe(`data:image/png;base64,${png('40').toString('base64')}`)
  })

  test.each([
    ['cannot be read', {}],
    ['must be a PNG of 64 by 64', { 'icon.png': png('80') }],
    ['is over 20 KiB', { 'icon.png': Buffer.concat([png('40'), Buffer.alloc(21_000)]) }],
  ])('%s', (reason, files) => {
    expect(() => optionsWith(files)).toThrow(`icon.png: status.icon ${reason}`)
  })
})

test.each(['10.0.0.0/33', '10.0.0', 'example.org', '::/129'])('%s is not a range', (range) => {
  expect(() => configOf(`network: { trustedProxies: ["${range}"] }`)).toThrow('expected an IP address')
})

test.each([
  ['', {}, undefined],
  ['', { 'config/paper-global.yml': 'proxies:\n  proxy-protocol: true' }, 'v2'],
  ['', { 'paper.yml': 'settings:\n  proxy-protocol: true' }, 'v2'],
  ['network: { sendProxyProtocol: false }', { 'paper.yml': 'settings:\n  proxy-protocol: true' }, undefined],
  ['network: { sendProxyProtocol: v1 }', {}, 'v1'],
])('with "%s" and %j, the PROXY header is %s', (yaml, files, version) => {
  expect(proxyProtocolFor(configOf(yaml, files), recordingLog())).toBe(version)
})

// 127.0.0.2 stands for the public address.
test.runIf(process.platform === 'linux')('Query on loopback answers in public, across restarts', async () => {
  const latin1 = (text) => Buffer.from(text, 'latin1')
  const [server, asker, forger] = [createSocket('udp4'), createSocket('udp4'), createSocket('udp4')]
  for (const socket of [server, asker, forger]) {
    await once(socket.bind(0, '127.0.0.1'), 'listening')
    onTestFinished(() => socket.close())
  }
  const short = (port, host) =>
    `Hi\0SMP\0world\0${2}\0${20}\0${String.fromCharCode(port & 255, port >> 8)}${host}\0`
  const full = (port, host) =>
    `splitnum\0\x80\0hostname\0Hi\0hostport\0${port}\0hostip\0${host}\0\0\x01player_\0\0Alex\0\0`
  // As in the game, a challenge holds only for the socket that it was sent to.
  server.on('message', (request, from) => {
    const reply = (text) => server.send([request.subarray(2, 7), latin1(text)], from.port, from.address)
    if (request[2] === 9) reply(`${from.port}\0`)
    else if (request.readInt32BE(7) !== from.port) server.emit('forged')
    else reply((request.length === 15 ? full : short)(0x9c00, '127.0.0.1'))
  })
  const queryPort = server.address().port
  const properties = `server-ip=127.0.0.1\nenable-query=true\nquery.port=${queryPort}`
  const russet = await readyIn(wrappedFolder({ listen: '127.0.0.2:0' }, { 'server.properties': properties }))
  const port = Number(/Listening on 127\.0\.0\.2:(\d+)/.exec(russet.output())[1])
  async function ask(request) {
    asker.send(hex(request), queryPort, '127.0.0.2')
    const [answer] = await once(asker, 'message')
    return answer.toString('latin1', 5)
  }

  for (let run = 0; run < 2; run++) {
    await russet.prints(`Answering Query on 127.0.0.2:${queryPort}`)
    asker.send(hex('00'), queryPort, '127.0.0.2')
    const challenge = Number.parseInt(await ask('fefd 09 00000001'), 10)
    const stat = `fefd 00 00000001 ${challenge.toString(16).padStart(8, '0')}`
    expect(await ask(stat)).toBe(short(port, '127.0.0.2'))
    expect(await ask(`${stat} 00000000`)).toBe(full(port, '127.0.0.2'))
    forger.send(hex(stat), queryPort, '127.0.0.2')
    await once(server, 'forged')
    russet.type(run === 0 ? 'russet restart now' : 'stop')
  }
  expect(await russet.exited).toBe(0)
})
