import { spawn } from 'node:child_process'
import { HAS_PROCESS_GROUPS } from './process-group.ts'

/**
 * Has a process group sent SIGTERM, on which a server saves and ends, the moment Russet dies in whatever way:
 * a shell waits on a pipe that only Russet holds open. Returns what cuts the tether.
 */
export function tether(group: number, warn: (message: string) => void): () => void {
  if (!HAS_PROCESS_GROUPS) return () => {}
  const shell = spawn('/bin/sh', ['-c', 'read line; kill -s TERM -- "-$1"', 'russet-tether', String(group)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  shell.on('error', (error) => warn(`If Russet is killed, the server will keep running: ${error.message}`))
  return () => void shell.kill('SIGKILL')
}
