// Loading any plugin changes the heap that a replay starts with, so the others are compared with this one.
import { definePlugin } from 'russet/plugin'

export default definePlugin({ name: 'empty', setup() {} })
