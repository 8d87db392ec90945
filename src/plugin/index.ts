// The entry point russet/plugin. Whatever is exported here has to keep working for good.
// By the path that later major versions of zod keep for version 4.
export { z } from 'zod/v4'
export { RussetError } from '../protocol/errors.ts'
export type { Text } from '../protocol/text/component.ts'
export type { Command } from './api/commands.ts'
export type { ChunkArea, Events, ServerStatus } from './api/events.ts'
export type { Packet, RawPacket } from './api/packets.ts'
export type { Player } from './api/player.ts'
export type { Host, Plugin } from './api/plugin.ts'
export type { PlayerScope, Scope, Service } from './api/services.ts'
export type { Unsubscribe } from './api/subscription.ts'
export { definePlugin, defineScoped, defineSingleton, defineTransient } from './define.ts'
