import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { createServerFolder, HOME_MARKER, standInCommand } from '../../scripts/demo/server-folder.js'
import { joinBot } from '../support/bot.ts'
import { everyNth } from '../support/long.ts'
import { motdOf, portOf, runIn, wrappedFolder } from '../support/russet-run.ts'
import { writeFiles } from '../support/temp.ts'
import { terrainOf } from '../support/terrain.ts'

const MOTD = 'Open for walkers'

const RUNS = [
  { version: '1.8.8', mode: 'inspect', signal: 'SIGINT' },
  { version: '1.16.5', mode: 'inspect', signal: 'SIGTERM' },
  { version: '1.21.4', mode: 'inspect', signal: 'SIGINT' },
  { version: '1.21.4', mode: 'relay', signal: 'SIGTERM' },
]

test.for(everyNth(RUNS, 3))(
  '$version in $mode mode: play, restart, peel, play again, $signal',
  async ({ version, mode, signal }) => {
    const dir = wrappedFolder({
      server: { command: [...standInCommand(version), '--wait-for', 'may-start'] },
      hold: { enabled: false },
      proxy: { mode },
    })
    const world = join(dir, 'land')
    await createServerFolder(dir, version, { 'level-name': 'land', motd: MOTD })
    const allowStart = () => writeFiles(dir, { 'may-start': '' })
    allowStart()
    const before = terrainOf(world)
    expect(before.get('24,0').inhabitedTime).toBe(0)
    expect(before.get('-3,0').inhabitedTime).toBe(0)

    const russet = runIn(dir)
    onTestFinished(allowStart)
    await russet.prints(/The server is ready/)
    const port = portOf(russet)
    expect(await motdOf(russet, version)).toBe(MOTD)
    const firstVisit = await play(russet, port, version)
    expect(russet.output()).toMatch(mode === 'relay' ? /Walker.* relayed/ : /Walker.* inspected/)

    // Holding up the next start keeps the server down for as long as the checks take.
    rmSync(join(dir, 'may-start'))
    russet.type('russet restart now')
    await firstVisit.ended
    await russet.prints(/Starting minecraft server version/)
    expect(await motdOf(russet, version)).toMatch(/starting/i)
    await expect(joinBot(port, version, 'Early')).rejects.toThrow(/could not join: .*starting/i)

    const after = terrainOf(world)
    expect(after.has('24,0')).toBe(false)
    // The outpost shares its region file with the chunk that went.
    expect(after.get('30,0')).toEqual(before.get('30,0'))
    // The bot's stay counts, so the server had saved by the time of the peel.
    expect(after.get('-3,0').inhabitedTime).toBeGreaterThan(0)

    allowStart()
    await russet.prints(/The server is ready/)
    expect(await motdOf(russet, version)).toBe(MOTD)
    const secondVisit = await play(russet, port, version)

    russet.signal(signal)
    expect(await russet.exited).toBe(0)
    await secondVisit.ended
    await russet.prints(/All dimensions are saved/)
  },
)

async function play(russet, port, version) {
  const walker = await joinBot(port, version)
  // Freshly generated land has no marker, so this chunk came from the region file.
  expect(await walker.groundOf(0, 0)).toBe(HOME_MARKER)
  expect(await walker.groundOf(-3, 0)).toMatch(/^grass/)
  walker.bot.chat('hello there')
  await walker.hears('<Walker> hello there')
  await russet.prints(/<Walker> hello there/)
  russet.type('say welcome')
  await walker.hears('[Server] welcome')
  await walker.bot.waitForTicks(5)
  return walker
}
