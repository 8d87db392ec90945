import minecraftData from 'minecraft-data'
import minecraft from 'minecraft-protocol'
import { expect, test } from 'vitest'
import { IS_LONG } from '../support/long.ts'
import { BUNGEEGUARD, OFFLINE, startStrict, VELOCITY } from '../support/strict-run.ts'

/** A spread of the versions that other tests load anyway. */
const LOGINS = [
  '1.7.10',
  '1.8.8',
  '1.12.2',
  '1.16.5',
  '1.19.2',
  '1.20.1',
  '1.20.2',
  '1.20.6',
  '1.21.4',
  '26.1',
]
const VERSIONS = IS_LONG ? minecraft.supportedVersions : LOGINS
const protocolOf = (version) => minecraftData(version).version.version
const nameFor = (version) => `On_${version.replaceAll('.', '_')}`

test.each([
  ['the bridge', {}, 0, (protocol) => (protocol < 735 ? 'is relayed' : 'joined, inspected')],
  ['relay mode', { proxy: { mode: 'relay' } }, 0, () => 'is relayed'],
  ['Velocity', { proxy: { identity: 'velocity' }, files: VELOCITY }, 393, () => 'joined, inspected'],
  ['BungeeGuard', { proxy: { identity: 'bungeecord' }, files: BUNGEEGUARD }, 0, () => 'joined, inspected'],
])(
  'with %s, clients of each version play as themselves',
  { timeout: 180_000 },
  async (_, options, since, way) => {
    const { playAs, sessions, shows } = await startStrict(options)
    for (const version of VERSIONS.filter((it) => protocolOf(it) >= since)) {
      const { client } = await playAs(sessions.addAccount(nameFor(version)), version)
      await shows(`${nameFor(version)} (127.0.0.1) ${way(protocolOf(version))}`)
      client.end()
    }
  },
)

test.each([
  ['inspect', 'joined, inspected'],
  ['relay', 'is relayed'],
])(
  'in %s mode, clients of each version play on an offline server',
  { timeout: 180_000 },
  async (mode, way) => {
    const { play, sessions, shows } = await startStrict({ proxy: { mode }, files: OFFLINE })
    for (const version of VERSIONS) {
      const { client, seen } = await play(version, { username: nameFor(version) })
      expect(seen.id).toMatch(/^.{12}3/)
      await shows(`${nameFor(version)} (127.0.0.1) ${way}`)
      client.end()
    }
    expect(sessions.checks).toEqual([])
  },
)
