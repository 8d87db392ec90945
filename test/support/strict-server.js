// A server that has only a login, and is strict in it where vanilla and Paper are. It shares no code with Russet.
// Like them it reads its folder's settings and Java's properties, and it prints whom it admits.
//
//   --release N   the protocol whose account library it has; clients of any version get in, as with ViaVersion
//   --mojang URL  what stands in for Mojang's session server, where the properties are ignored
//   --silent      does not print which hosts it uses
//   --offline     is in offline mode, whatever server.properties says
import {
  constants,
  createHash,
  createHmac,
  generateKeyPairSync,
  privateDecrypt,
  randomBytes,
  verify,
} from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { createServer, isIP } from 'node:net'
import { createInterface } from 'node:readline'
import { parse } from 'yaml'
import { accountLibrary } from './account-library.js'
import { Fields, packet, RawConnection, sized, varInt } from './raw-wire.js'

const args = process.argv.slice(2)
const option = (name) => args[args.indexOf(name) + 1]
const say = (message) => console.log(`[12:00:00] [Server thread/INFO]: ${message}`)
const read = (file) => (existsSync(file) ? readFileSync(file, 'utf8') : '')
const setting = (key) => new RegExp(`^${key}=(.*)$`, 'm').exec(read('server.properties'))?.[1]

const isOnline = setting('online-mode') !== 'false' && !args.includes('--offline')
const velocity = parse(read('config/paper-global.yml'))?.proxies.velocity
const takesBungeeCord = parse(read('spigot.yml'))?.settings.bungeecord
const guardTokens = parse(read('plugins/BungeeGuard/config.yml'))?.['allowed-tokens']
const release = Number(option('--release'))
const accounts = await accountLibrary(release, args, option('--mojang'))
const keyPair = generateKeyPairSync('rsa', { modulusLength: 1024 })
const publicKey = keyPair.publicKey.export({ type: 'spki', format: 'der' })

class Kick extends Error {}

function insist(condition, message) {
  if (!condition) throw new Kick(message)
}

async function receive(connection, id) {
  const fields = new Fields(await connection.receive())
  insist(fields.varInt() === id, 'Unexpected packet')
  return fields
}

async function logIn(connection, protocol, host) {
  const forwarded = fromHandshake(host)
  const player = { address: connection.socket.remoteAddress, ...(await loginStart(connection, protocol)) }
  if (isOnline) return { ...player, ...(await authenticate(connection, protocol, player)) }
  if (velocity?.enabled && velocity.secret) return { ...player, ...(await askVelocity(connection)) }
  const hash = createHash('md5').update(`OfflinePlayer:${player.name}`).digest()
  hash[6] = (hash[6] & 15) | 48
  hash[8] = (hash[8] & 63) | 128
  return { ...player, id: hash.toString('hex'), properties: [], ...forwarded }
}

function fromHandshake(host) {
  const parts = host.replace(/\0+$/, '').split('\0')
  const isForwarded = [3, 4].includes(parts.length) && /^[0-9a-f.:]{0,45}$/.test(parts[1])
  if (!takesBungeeCord) return insist(!isForwarded && host.length <= 255, 'Unknown data in login hostname')
  insist(isForwarded, 'If you wish to use IP forwarding, please enable it in your BungeeCord config as well!')
  const properties = JSON.parse(parts[3] ?? '[]')
  // Spigot and Paper drop other names, and so BungeeGuard's token, whether or not anything has checked it.
  const kept = properties.filter(({ name }) => /^\w{0,16}$/.test(name))
  const forwarded = { address: parts[1], id: parts[2], properties: kept }
  if (!guardTokens) return forwarded
  const tokens = properties.filter(({ name }) => name === 'bungeeguard-token')
  insist(tokens.length === 1 && guardTokens.includes(tokens[0].value), 'Unable to authenticate.')
  return forwarded
}

async function loginStart(connection, protocol) {
  const fields = await receive(connection, 0)
  const name = fields.string()
  const key = [759, 760].includes(protocol) && fields.bool() ? playerKey(fields) : undefined
  if (protocol >= 764 || (protocol >= 760 && fields.bool())) fields.take(16)
  insist(fields.isAtEnd() && /^[!-~]{1,16}$/.test(name), 'Bad Login Start')
  return { name, key }
}

function playerKey(fields) {
  const [, key] = [fields.take(8), fields.bytes(), fields.bytes()]
  return key.toString('base64')
}

async function authenticate(connection, protocol, { name, key, address }) {
  const token = randomBytes(4)
  const array = (bytes) => (protocol < 47 ? Buffer.concat([Buffer.of(0, bytes.length), bytes]) : sized(bytes))
  connection.send(
    packet(1, sized(''), array(publicKey), array(token), Buffer.alloc(protocol >= 766 ? 1 : 0, 1)),
  )
  const fields = await receive(connection, 1)
  const block = () => (protocol < 47 ? fields.take(fields.take(2).readUInt16BE()) : fields.bytes())
  const secret = unseal(block())
  if ([759, 760].includes(protocol) && !fields.bool()) {
    const signer = { key: Buffer.from(key, 'base64'), format: 'der', type: 'spki' }
    insist(verify('sha256', Buffer.concat([token, fields.take(8)]), signer, fields.bytes()), 'Protocol error')
  } else insist(!key && unseal(block()).equals(token), 'Protocol error')
  insist(fields.isAtEnd(), 'Protocol error')
  connection.encrypt(secret)

  const digest = createHash('sha1').update(secret).update(publicKey).digest()
  const serverId = (BigInt(`0x${digest.toString('hex')}`) - (digest[0] < 128 ? 0n : 1n << 160n)).toString(16)
  const ip = setting('prevent-proxy-connections') === 'true' && { ip: address }
  const profile = await accounts.hasJoined({ username: name, serverId, ...ip }).catch(() => {
    throw new Kick('multiplayer.disconnect.authservers_down')
  })
  insist(profile, 'multiplayer.disconnect.unverified_username')
  return { id: profile.id, properties: profile.properties, serverId }
}

function unseal(block) {
  const padded = privateDecrypt({ key: keyPair.privateKey, padding: constants.RSA_NO_PADDING }, block)
  insist(padded.readUInt16BE() === 2, 'Protocol error')
  return padded.subarray(padded.indexOf(0, 2) + 1)
}

async function askVelocity(connection) {
  const messageId = -1 - randomBytes(2).readUInt16BE()
  const highest = { 759: [2], 760: [3] }[release] ?? (release < 759 ? [] : [4])
  connection.send(packet(4, varInt(messageId), sized('velocity:player_info'), Buffer.from(highest)))
  const fields = await receive(connection, 2)
  insist(fields.varInt() === messageId && fields.bool(), 'This server requires you to connect with Velocity.')
  const signature = fields.take(32)
  insist(
    createHmac('sha256', velocity.secret).update(fields.rest).digest().equals(signature),
    'Unable to verify',
  )
  const version = fields.varInt()
  const player = {
    version,
    address: fields.string(),
    id: fields.take(16).toString('hex'),
    name: fields.string(),
  }
  insist(version <= (highest[0] ?? 1) && isIP(player.address), 'Unsupported forwarding')
  player.properties = Array.from({ length: fields.varInt() }, () => ({
    name: fields.string(),
    value: fields.string(),
    signature: fields.bool() ? fields.string() : undefined,
  }))
  if (version === 2 || version === 3) player.forwardedKey = playerKey(fields)
  if (version === 3 && fields.bool()) player.keyHolder = fields.take(16).toString('hex')
  insist(fields.isAtEnd(), 'Trailing forwarding data')
  return player
}

function loginSuccess(protocol, { id, name, properties }) {
  const dashed = id.replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
  const fields = [protocol < 735 ? sized(dashed) : Buffer.from(id, 'hex'), sized(name)]
  if (protocol >= 759) {
    const signed = (it) => [sized(it.name), sized(it.value), Buffer.of(1), sized(it.signature)]
    fields.push(varInt(properties.length), ...properties.flatMap(signed))
  }
  if (protocol === 766 || protocol === 767) fields.push(Buffer.of(1))
  if (protocol >= 776) fields.push(randomBytes(16))
  return packet(2, ...fields)
}

async function admit(connection, protocol, player) {
  say(`Admitted ${JSON.stringify(player)}`)
  if (protocol >= 47) {
    connection.send(packet(3, varInt(64)))
    connection.threshold = 64
  }
  connection.send(loginSuccess(protocol, player))
  if (protocol >= 764) {
    await receive(connection, 3)
    const finish = packet(protocol < 766 ? 2 : 3)
    connection.send(finish)
    while (!(await connection.receive()).equals(finish));
  }
  for (;;) say(`${player.name} sent ${(await connection.receive()).toString('hex')}`)
}

async function serve(socket) {
  const connection = new RawConnection(socket)
  try {
    const fields = await receive(connection, 0)
    const [protocol, host, , intent] = [fields.varInt(), fields.string(), fields.take(2), fields.varInt()]
    if (intent === 2) await admit(connection, protocol, await logIn(connection, protocol, host))
  } catch (error) {
    if (error instanceof Kick) connection.send(packet(0, sized(JSON.stringify({ translate: error.message }))))
  }
  socket.end()
}

if (!args.includes('--silent')) say(`Environment: ${accounts.environment}`)
createServer(serve).listen(Number(option('--port')), '127.0.0.1', () =>
  say('Done (0.1s)! For help, type "help"'),
)
createInterface({ input: process.stdin })
  .on('line', (line) => {
    if (line !== 'stop') return
    say('Stopping server')
    process.exit(0)
  })
  .on('close', () => process.exit(0))
