import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { probeStatus } from '../../src/proxy/status-probe.ts'
import { RUSSET } from '../support/measure.ts'

const STAND_IN = fileURLToPath(new URL('stand-in.js', import.meta.url))

export interface Downtime {
  seconds: number
  /** The slowest answer to a status ping during the peel, in milliseconds. */
  slowestPing: number
}

/**
 * The time that one restart under `russet run` spends on its peel, by Russet's own log. `change` runs after the
 * last refresh of the index that the server was up for, and the restart follows at once.
 */
export async function measureDowntime(dir: string, peel: object, change: () => void): Promise<Downtime> {
  const settings = {
    listen: '127.0.0.1:0',
    admin: { listen: '127.0.0.1:0' },
    server: { command: [process.execPath, STAND_IN] },
    proxy: { sessionServer: 'http://127.0.0.1:1' },
    log: { level: 'debug', format: 'json' },
    peel,
  }
  writeFileSync(join(dir, 'bench.yml'), JSON.stringify(settings))
  // The index passes over files that are younger than this.
  await setTimeout(2100)
  const russet = spawn(process.execPath, [RUSSET, 'run', '--config', 'bench.yml'], {
    cwd: dir,
    timeout: 1_800_000,
  })
  const log = createInterface({ input: russet.stderr })[Symbol.asyncIterator]()
  const logged = async (pattern: RegExp): Promise<{ time: number; msg: string }> => {
    for (let line = await log.next(); !line.done; line = await log.next()) {
      const entry = JSON.parse(line.value)
      if (entry.level >= 50) throw new Error(entry.msg)
      if (pattern.test(entry.msg)) return entry
    }
    throw new Error(`Russet ended without logging ${pattern}`)
  }

  try {
    const port = Number((await logged(/^Listening on/)).msg.split(':').at(-1))
    await logged(/^The scan index is up to date/)
    change()
    russet.stdin.write('russet restart now\n')
    const began = await logged(/^Peeling the worlds/)
    const ended = logged(/^Removed/)
    const slowestPing = await slowestPingUntil(ended, port)
    return { seconds: ((await ended).time - began.time) / 1000, slowestPing }
  } finally {
    if (russet.kill('SIGTERM')) await once(russet, 'exit')
  }
}

async function slowestPingUntil(end: Promise<unknown>, port: number): Promise<number> {
  let slowest = 0
  do {
    const began = performance.now()
    await probeStatus({ host: '127.0.0.1', port }, 10_000)
    slowest = Math.max(slowest, performance.now() - began)
  } while (await Promise.race([end.then(() => false), setTimeout(50, true)]))
  return slowest
}
