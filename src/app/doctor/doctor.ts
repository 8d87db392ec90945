// Finds what would stop `russet run` or its peel, by asking their own code. Nothing is changed.

import { dirname } from 'node:path'
import { inSetupOrder } from '../../plugin/host/order.ts'
import { type JarFacts, readJar } from '../../server/jar.ts'
import { checkLaunch } from '../../server/launch.ts'
import { isFolder } from '../../world/layout.ts'
import { type Config, loadConfig } from '../config/load.ts'
import { otherRussetIn } from '../orphan.ts'
import { unheededClaims } from '../plugins/claims.ts'
import { publicPortOptions } from '../public-port.ts'
import { StateFile } from '../state-file.ts'
import {
  type CheckName,
  type Finding,
  ok,
  problem,
  problemsOf,
  type Verdict,
  warning,
  withRemedy,
} from './finding.ts'
import { checkIdentity } from './identity.ts'
import { checkCommand, checkEula, checkHooks, checkJava, checkJvmArgs } from './launch.ts'
import { checkPorts, type RunningRusset } from './ports.ts'
import { checkDisks, checkWorlds } from './worlds.ts'

type Verdicts = Iterable<Verdict> | AsyncIterable<Verdict>

const MEND_CONFIG = "mend that; Russet's docs/configuration.md lists the keys"
const MEND_FILE = 'mend that file'

/** `answering` is the Russet that answers on this folder's admin API, if one does. */
export async function examine(file: string, answering?: RunningRusset): Promise<Finding[]> {
  const findings: Finding[] = []
  /** A check that throws has found a problem, and does not stop the others. */
  const run = async (check: CheckName, remedy: string, look: () => Verdicts | Promise<Verdicts>) => {
    try {
      for await (const verdict of await look()) findings.push({ check, ...verdict })
    } catch (error) {
      findings.push(...problemsOf(error, remedy).map((verdict) => ({ check, ...verdict })))
    }
  }

  let loaded: Config | undefined
  await run('config', MEND_CONFIG, function* () {
    const { config, warnings } = loadConfig(file, process.env)
    loaded = config
    for (const text of warnings) yield warning(...withRemedy(text, MEND_CONFIG))
    publicPortOptions(config)
    yield ok(`${config.file} has no mistakes`)
  })
  if (!loaded) return findings
  const config = loaded
  const { server } = config
  const isRunning = otherRussetIn(server.dir, new StateFile(config.stateDir, () => {})) !== undefined
  const running = answering ?? (isRunning ? {} : undefined)

  let jar: JarFacts | undefined
  if (!server.address) {
    await run('launch', 'download it again, or check server.jar', async () => {
      checkLaunch(server)
      if (!server.command) jar = await readJar(server.jar)
      return []
    })
    // Without the folder, every other finding would be about that too.
    if (!isFolder(server.dir)) return findings
    await run('launch', MEND_FILE, () =>
      server.command ? checkCommand(server, server.command[0]!) : checkJava(server, jar),
    )
    if (!server.command) await run('launch', MEND_CONFIG, () => checkJvmArgs(server))
    await run('launch', MEND_FILE, () => checkHooks(config))
    await run('eula', MEND_FILE, () => checkEula(server))
  }
  await run('ports', MEND_FILE, () => checkPorts(config, running))
  await run('identity', MEND_FILE, () => checkIdentity(config, jar?.protocol))
  if (!server.address) await run('worlds', MEND_CONFIG, () => checkWorlds(config, running !== undefined))
  await run('disk', "check the folder's permissions", () => checkDisks(config))
  await run('plugins', 'mend the plugin or its config, or take it off plugins', () => checkPlugins(config))
  return findings
}

/** Their files are loaded and their configurations checked, but `setup` is not called. */
async function checkPlugins(config: Config): Promise<Verdict[]> {
  const names = await loadablePlugins(config)
  const loaded = names.map((name) => ok(`The plugin ${name} loads`))
  const unheeded = unheededClaims(config.stateDir, names)
  return unheeded ? [...loaded, problem(...withRemedy(`Nothing is peeled, as ${unheeded}`, ''))] : loaded
}

async function loadablePlugins({ plugins, file }: Config): Promise<string[]> {
  if (plugins.length === 0) return []
  const { Modules } = await import('../plugins/modules.ts')
  const { readSources } = await import('../plugins/sources.ts')
  const sources = await readSources(plugins, dirname(file), new Modules(dirname(file), false))
  return inSetupOrder(sources).map(({ definition }) => definition.name)
}
