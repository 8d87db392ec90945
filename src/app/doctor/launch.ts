// Whether the server can be started: its Java, its jar or script, the hooks and the EULA.
import { execFile } from 'node:child_process'
import { accessSync, constants, existsSync, readFileSync, statSync } from 'node:fs'
import { basename, delimiter, join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { launchTextOf, MAX_SCRIPT_BYTES } from '../../server/account-options.ts'
import type { JarFacts } from '../../server/jar.ts'
import { cannotRun, type Launch } from '../../server/launch.ts'
import { eulaAnswerIn, lostSettingsIn } from '../../server/settings.ts'
import type { Config } from '../config/load.ts'
import { ok, problem, type Verdict, warning, withRemedy } from './finding.ts'

const JAVA_TIMEOUT = 20_000
const EULA_URL = 'https://aka.ms/MinecraftEULA'
/** Spigot's and Paper's way to agree. */
const EULA_OPTION = /-Dcom\.mojang\.eula\.agree=["']?true\b/i
/** They could start an agent or a debugger, or write files. */
const NO_JAVA_OPTIONS = {
  JAVA_TOOL_OPTIONS: undefined,
  JDK_JAVA_OPTIONS: undefined,
  _JAVA_OPTIONS: undefined,
}

export async function checkJava(server: Launch, jar: JarFacts | undefined): Promise<Verdict[]> {
  let output: string
  try {
    const options = { cwd: server.dir, env: { ...process.env, ...NO_JAVA_OPTIONS }, timeout: JAVA_TIMEOUT }
    const { stdout, stderr } = await promisify(execFile)(server.java, ['-version'], options)
    output = stderr + stdout
  } catch (error) {
    return [problem(...withRemedy(cannotRun(server.java, server, error).message, 'check server.java'))]
  }
  // Java 8 calls itself 1.8.
  const java = Number(/ version "(?:1\.)?(\d+)/.exec(output)?.[1])
  if (!java) return [warning(`${server.java} does not say which Java it is`, 'check server.java')]
  if (jar?.java === undefined) return [ok(`Java ${java} is there; which one the jar needs is not known`)]
  const needs = `${basename(server.jar)}${jar.game ? ` (${jar.game})` : ''} needs Java ${jar.java}`
  if (java >= jar.java) return [ok(`${needs}, and gets Java ${java}`)]
  const remedy = `install Java ${jar.java} or later, and set server.java to its path`
  return [problem(`${needs}, but ${server.java} is Java ${java}`, remedy)]
}

/** For what comes of pasting a start script's line. An option's value may have spaces and dashes of its own. */
export function checkJvmArgs({ jvmArgs }: Launch): Verdict[] {
  const joined = jvmArgs.find((arg) => /^(?:-[^\s=]+|java)\s+-/.test(arg))
  if (joined)
    return [problem(`Java would get "${joined}" as one option`, 'put commas between server.jvmArgs')]
  const stray = jvmArgs.find((arg) => arg === 'java' || arg === '-jar')
  if (!stray) return []
  const remedy = 'list only the options that your start script has between java and -jar'
  return [problem(`server.jvmArgs has ${stray}, which Russet adds itself`, remedy)]
}

export function checkCommand(server: Launch, program: string): Verdict[] {
  const faults = checkProgram('server.command', program, server.dir)
  if (faults.length > 0) return faults
  if (/^\s*@?pause\b/im.test(launchTextOf(server, {}))) {
    const message =
      'The start script waits for a key after the server has ended, so each stop counts as a kill'
    return [warning(message, 'remove its line that says pause')]
  }
  return [ok(`The server is started by ${program}; the Java that it chooses is not checked`)]
}

export function checkHooks({ hooks, server }: Config): Verdict[] {
  return (['afterStop', 'beforeStart'] as const).flatMap((key) =>
    hooks[key] ? checkProgram(`hooks.${key}`, hooks[key][0]!, server.dir) : [],
  )
}

export function checkEula(server: Launch): Verdict[] {
  const answer = eulaAnswerIn(server.dir)
  if (answer?.toLowerCase() === 'true') return [ok('The EULA is accepted')]
  if (EULA_OPTION.test(launchTextOf(server, process.env)))
    return [ok('The EULA is accepted by an option of Java, which Spigot and Paper heed')]
  const lost = lostSettingsIn(server.dir, 'eula.txt')
  if (lost) return [problem(...withRemedy(lost, ''))]
  if (answer?.trim().toLowerCase() === 'true')
    return [problem('In eula.txt a space follows true, which the server takes for no', 'remove the space')]
  const remedy = `read ${EULA_URL} and, if you agree, set eula=true in ${join(server.dir, 'eula.txt')}`
  return [problem('The EULA has not been accepted', remedy)]
}

/** Looks for a program as the system would, without running it. */
function checkProgram(key: string, program: string, dir: string): Verdict[] {
  const isWindows = process.platform === 'win32'
  const path = [...(isWindows ? [dir] : []), ...(process.env.PATH ?? '').split(delimiter)]
  const endings = isWindows ? ['', ...(process.env.PATHEXT ?? '.EXE').split(';')] : ['']
  const file = (basename(program) === program ? path : [dir])
    .flatMap((folder) => endings.map((ending) => resolve(dir, folder, program + ending)))
    .find((it) => existsSync(it) && statSync(it).isFile())
  if (!file) return [problem(`${program} is not found`, `check ${key}${hintForMissing(program)}`)]
  try {
    accessSync(file, constants.X_OK)
  } catch {
    return [problem(`${file} is not executable`, 'allow that with chmod +x')]
  }
  if (isWindows || !hasWindowsShebang(file)) return []
  return [problem(`${file} has Windows line endings, so it cannot be run`, 'save it with LF line endings')]
}

function hintForMissing(program: string): string {
  if (/\s/.test(program)) return '; commas go between a program and its arguments'
  return basename(program) === program ? '; a script in this folder starts with ./' : ''
}

function hasWindowsShebang(file: string): boolean {
  return statSync(file).size <= MAX_SCRIPT_BYTES && /^#![^\n]*\r\n/.test(readFileSync(file, 'latin1'))
}
