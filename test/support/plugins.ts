import { join } from 'node:path'
import { runInProcess } from './run-in-process.ts'
import { portOf, wrappedFolder } from './russet-run.ts'

/**
 * Russet with `plugins`, as russet.yml lists them, once its server is ready. `files` go beside
 * that file. `backend` is a server to front, as from `startServer`; without one the fake server is wrapped, or
 * whatever `config.server` names, after `prepare(dir)`. `run` may be `runIn`, for the built command.
 */
export async function runWithPlugins(plugins, { files, backend, config, prepare, run = runInProcess } = {}) {
  const remote = backend && {
    server: { command: undefined, address: `127.0.0.1:${backend.port}` },
    proxy: { mode: 'inspect', onlineMode: false, trustNames: true },
  }
  const dir = wrappedFolder({ ...remote, ...config, plugins }, files)
  await prepare?.(dir)
  const russet = run(dir)
  await russet.prints('The server is ready')
  return { russet, port: portOf(russet), dir, dataDirOf: (name) => join(dir, '.russet/plugins', name) }
}
