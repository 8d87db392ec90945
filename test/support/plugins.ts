import { join } from 'node:path'
import { runIn, wrappedFolder } from './russet-run.ts'

/**
 * The built `russet run` with `plugins`, as russet.yml lists them, once its server is ready. `files` go beside
 * that file. `backend` is a server to front, as from `startServer`; without one the fake server is wrapped, or
 * whatever `config.server` names, after `prepare(dir)`.
 */
export async function runWithPlugins(plugins, { files, backend, config, prepare } = {}) {
  const remote = backend && {
    server: { command: undefined, address: `127.0.0.1:${backend.port}` },
    proxy: { mode: 'inspect', onlineMode: false, trustNames: true, sessionServer: 'http://127.0.0.1:1' },
  }
  const dir = wrappedFolder({ ...remote, ...config, plugins }, files)
  await prepare?.(dir)
  const russet = runIn(dir)
  const port = Number((await russet.prints(/Listening on 127\.0\.0\.1:(\d+)\D/))[1])
  await russet.prints('The server is ready')
  return { russet, port, dir, dataDirOf: (name) => join(dir, '.russet/plugins', name) }
}
