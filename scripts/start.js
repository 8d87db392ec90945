// `npm start` runs Russet around a throwaway server, and `npm start -- <server folder>` around a real one.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

const RUSSET = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url))
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP']
const [folder, ...extra] = process.argv.slice(2)

if (extra.length > 0) {
  process.exitCode = wrongUsage('expected one server folder. Put quotes around a path that has spaces.')
} else if (folder === undefined) {
  process.exitCode = await runDemo()
} else {
  // npm runs its scripts in the package's folder, and says in INIT_CWD where it was typed.
  process.exitCode = await runServerFolder(resolve(process.env.INIT_CWD ?? '.', folder))
}

async function runServerFolder(dir) {
  if (!existsSync(dir) || !statSync(dir).isDirectory()) return wrongUsage(`${dir} is not a folder.`)
  if (!existsSync(join(dir, 'russet.yml'))) {
    const { status } = spawnSync(process.execPath, [RUSSET, 'init'], { cwd: dir, stdio: 'inherit' })
    if (status !== 0) return status ?? 1
  }
  return statusOf(startRusset(dir, 'inherit'))
}

async function runDemo() {
  // Imported here so that a real server does not pay for the demo's libraries.
  const { prepareDemo, guideThroughDemo } = await import('./demo/demo.js')
  const dir = mkdtempSync(join(tmpdir(), 'russet-demo-'))
  process.once('exit', () => rmSync(dir, { recursive: true, force: true }))
  // Until Russet runs there is nothing to wait for, but dying of the signal would leave the folder behind.
  let onSignal = () => process.exit(0)
  for (const signal of STOP_SIGNALS) process.on(signal, () => onSignal())
  await prepareDemo(dir)
  onSignal = () => {}
  const russet = startRusset(dir, ['inherit', 'inherit', 'pipe'])
  guideThroughDemo(russet.stderr, dir)
  return statusOf(russet)
}

function startRusset(dir, stdio) {
  const russet = spawn(process.execPath, [RUSSET, 'run'], { cwd: dir, stdio })
  for (const signal of STOP_SIGNALS) process.on(signal, () => russet.kill('SIGTERM'))
  return russet
}

async function statusOf(russet) {
  const [status] = await once(russet, 'close')
  return status ?? 1
}

function wrongUsage(message) {
  console.error(`npm start: ${message}\nUsage: npm start [-- <server folder>]`)
  return 2
}
