import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { stringify } from 'yaml'
import { createServerFolder, standInCommand } from './server-folder.js'

const GAME_VERSION = '1.21.4'
const USUAL_PORT = 25565

/** Makes `dir` a server folder that `russet run` can start. */
export async function prepareDemo(dir) {
  await createServerFolder(dir, GAME_VERSION)
  const config = {
    listen: `127.0.0.1:${(await isFree(USUAL_PORT)) ? USUAL_PORT : 0}`,
    server: { command: standInCommand(GAME_VERSION) },
  }
  writeFileSync(join(dir, 'russet.yml'), stringify(config))
}

/** Passes Russet's log on, and says how to join and what to try once the server is first ready. */
export function guideThroughDemo(russetLog, dir) {
  let address
  let dashboard
  let isReady = false
  let hasGuided = false
  createInterface({ input: russetLog }).on('line', (line) => {
    console.error(line)
    address ??= line.match(/Listening on ([\d.]+:\d+)/)?.[1]
    dashboard ??= dashboardIn(line, dir)
    isReady ||= line.includes('The server is ready')
    if (hasGuided || !isReady || !dashboard) return
    hasGuided = true
    console.log(`
  Russet is running around a throwaway server in ${dir}

    Open     ${dashboard}
    Join     ${address} with Minecraft Java ${GAME_VERSION} (optional)
    Type     russet restart now
             to stop the server, peel the land nobody has been in, and start it again;
             if you have joined, you stay connected throughout
    Ctrl+C   stops everything and deletes that folder
`)
  })
}

/** Russet prints the sign-in link only to a terminal, and here its log is a pipe. */
function dashboardIn(line, dir) {
  if (line.includes('There is no dashboard')) return 'nothing, as the dashboard did not start'
  const url = line.match(/The dashboard is at (\S+),/)?.[1]
  const token = url && readFileSync(join(dir, '.russet/admin-token'), 'utf8').trim()
  return url && `${url}/#token=${token}\n             for the dashboard and the map`
}

async function isFree(port) {
  const probe = createServer().listen(port, '127.0.0.1')
  try {
    await once(probe, 'listening')
  } catch {
    return false
  }
  await once(probe.close(), 'close')
  return true
}
