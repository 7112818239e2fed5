// How C is called: as a Node-API module. That interface is stable across versions of Node, so no header is needed.

/** Words of a call's arguments. The result and the memory's address follow them. */
const ARGUMENTS = 7;

/**
 * Follows a source that defines `u32 run(char *memory, const u32 *args)`. Arguments and result pass through an array,
 * since asking Node for each would cost more than a small population's update.
 */
export const ADDON_SOURCE = `
typedef __SIZE_TYPE__ Size;
typedef struct { unsigned args[${ARGUMENTS}], result; char *memory; } Call;
int napi_get_cb_info(void *, void *, Size *, void **, void **, void **);
int napi_get_typedarray_info(void *, void *, int *, Size *, void **, void **, Size *);
int napi_create_function(void *, const char *, Size, void *(*)(void *, void *), void *, void **);
static void *call(void *env, void *info) {
  Call *own;
  napi_get_cb_info(env, info, 0, 0, 0, (void **)&own);
  own->result = run(own->memory, own->args);
  return 0;
}
static void *bind(void *env, void *info) {
  Size count = 2;
  void *views[2], *bound;
  Call *own;
  napi_get_cb_info(env, info, &count, views, 0, 0);
  napi_get_typedarray_info(env, views[0], 0, 0, (void **)&own, 0, 0);
  napi_get_typedarray_info(env, views[1], 0, 0, (void **)&own->memory, 0, 0);
  napi_create_function(env, 0, 0, call, own, &bound);
  return bound;
}
void *napi_register_module_v1(void *env, void *exports) {
  napi_create_function(env, 0, 0, bind, 0, &exports);
  return exports;
}
`;

/** What such a module exports. */
export type Addon = (call: Uint32Array, memory: Uint8Array) => () => void;

export function loadAddon(path: string): Addon {
  const module = { exports: {} };
  process.dlopen(module, path);
  return module.exports as Addon;
}

/** An addon's `run`, on one memory. */
export class NativeCall {
  readonly args = new Uint32Array(ARGUMENTS + 3);
  private readonly addon: Addon;
  private readonly memory: WebAssembly.Memory;
  /** Growing the memory empties this view, and may move it. */
  private view = new Uint8Array(0);
  private bound: (() => void) | undefined;

  constructor(addon: Addon, memory: WebAssembly.Memory) {
    this.addon = addon;
    this.memory = memory;
  }

  run(): number {
    if (this.view.length === 0) {
      this.view = new Uint8Array(this.memory.buffer, 0, 1);
      this.bound = this.addon(this.args, this.view);
    }
    this.bound?.();
    return this.args[ARGUMENTS];
  }
}
