import { once } from 'node:events'
import { statSync } from 'node:fs'
import { type AddressInfo, createServer } from 'node:net'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'

/** How the operator's server is started: by `command` if there is one, else from `jar`. */
export interface Launch {
  dir: string
  command?: string[] | undefined
  jar: string
  java: string
  jvmArgs: string[]
  args: string[]
}

/** What to run. Java's `properties` come after the operator's own, and reach a script through the environment. */
export function commandLine(
  { command, java, jvmArgs, jar, args }: Launch,
  port: number,
  properties: readonly string[] = [],
): { words: string[]; env: NodeJS.ProcessEnv } {
  const words = [
    ...(command ?? [java, ...jvmArgs, ...properties, '-jar', jar]),
    '--port',
    String(port),
    ...args,
  ]
  if (!command || properties.length === 0) return { words, env: process.env }
  const options = [process.env.JAVA_TOOL_OPTIONS, ...properties].filter(Boolean).join(' ')
  return { words, env: { ...process.env, JAVA_TOOL_OPTIONS: options } }
}

/** Finds the mistakes that Java and the system would report obscurely. */
export function checkLaunch({ dir, command, jar }: Launch): void {
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new RussetError('server-dir-missing', "no such folder; set server.dir to the server's folder", {
      place: dir,
    })
  }
  if (command === undefined && !statSync(jar, { throwIfNoEntry: false })?.isFile()) {
    throw new RussetError('jar-missing', "no such file; set server.jar to the server's jar", { place: jar })
  }
}

export function cannotRun(program: string, { command }: Launch, cause: unknown): RussetError {
  const known: Record<string, string> = { ENOENT: 'not found', EACCES: 'not executable' }
  const problem = known[codeOf(cause) ?? ''] ?? messageOf(cause)
  const [code, remedy] = command
    ? ['command-missing', 'check server.command']
    : ['java-missing', 'install Java, or set server.java to its path']
  return new RussetError(code, `${problem}; ${remedy}`, { place: program, cause })
}

/** A port that nothing listens on at this moment. Rejects if one is `wanted` and cannot be had. */
export async function freePort(host: string, wanted = 0): Promise<number> {
  const listener = createServer().listen(wanted, host)
  await once(listener, 'listening')
  const { port } = listener.address() as AddressInfo
  await once(listener.close(), 'close')
  return port
}
