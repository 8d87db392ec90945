import { join } from 'node:path'
import minecraft from 'minecraft-protocol'
import { RUSSET } from './cli.ts'
import { tempDir } from './temp.ts'
import { watchProcess } from './watched-process.ts'
import { FAKE_SERVER } from './wrapped.ts'

/** A folder whose russet.yml wraps the fake server on loopback. `config` adds to `server` and `proxy`. */
export function wrappedFolder({ server, proxy, ...config } = {}, files = {}) {
  const settings = {
    listen: '127.0.0.1:0',
    admin: { listen: 'off' },
    proxy: { sessionServer: 'http://127.0.0.1:1', ...proxy },
    server: { command: FAKE_SERVER, ...server },
    ...config,
  }
  return tempDir({ 'russet.yml': JSON.stringify(settings), ...files })
}

export function runIn(dir) {
  return watchProcess([process.execPath, RUSSET, 'run', '--config', join(dir, 'russet.yml')])
}

export async function readyIn(dir) {
  const russet = runIn(dir)
  await russet.prints('The server is ready')
  return russet
}

export function portOf(russet) {
  return Number(/Listening on 127\.0\.0\.1:(\d+)/.exec(russet.output())[1])
}

/** What another implementation's server list shows for a running Russet. */
export async function motdOf(russet, version = '1.16.5') {
  const { description } = await minecraft.ping({ host: '127.0.0.1', port: portOf(russet), version })
  return description.text ?? description
}
