//! The module's allocator: the system's, but Python's threads keep a few small blocks for reuse.
//!
//! A small query makes some 700 allocations, which take a quarter of its time in glibc. A whole other
//! allocator would keep freed memory and reserve addresses, which the memory limit cannot allow for.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

/// Class n has blocks of `SMALLEST + STEP * n` bytes, to which glibc would round them anyway.
const SMALLEST: usize = 24;
const STEP: usize = 16;
const CLASSES: usize = 32;
/// So a thread keeps about half a megabyte at most.
const KEPT_PER_CLASS: u8 = 64;

#[global_allocator]
static ALLOCATOR: Reusing = Reusing;

/// Each small block comes from [`System`] with the layout of its class, whichever thread asks.
struct Reusing;

/// Free blocks of one class. Each begins with the address of the next.
struct Shelf {
    first: Cell<*mut u8>,
    /// How many more it takes. It has none until [`keep_blocks`].
    room: Cell<u8>,
}

/// Empties the shelves when its thread ends. They have no destructor, so the allocator can always use them.
struct Keeper;

thread_local! {
    static SHELVES: [Shelf; CLASSES] = const {
        [const { Shelf { first: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; CLASSES]
    };
    static KEEPER: Keeper = {
        SHELVES.with(|all| all.iter().for_each(|shelf| shelf.room.set(KEPT_PER_CLASS)));
        Keeper
    };
}

/// Lets this thread keep blocks from now on.
pub fn keep_blocks() {
    _ = KEEPER.try_with(|_| ());
}

impl Drop for Keeper {
    fn drop(&mut self) {
        for class in 0..CLASSES {
            while let Some(block) = take(class) {
                // SAFETY: the block came from `System` with this layout, and has no other owner.
                unsafe { System.dealloc(block, layout_of(class)) };
            }
            SHELVES.with(|all| all[class].room.set(0));
        }
    }
}

fn class_of(layout: Layout) -> Option<usize> {
    let class = layout.size().saturating_sub(SMALLEST).div_ceil(STEP);
    (class < CLASSES && layout.align() <= STEP).then_some(class)
}

fn layout_of(class: usize) -> Layout {
    Layout::from_size_align(SMALLEST + STEP * class, STEP).expect("a class is small")
}

fn take(class: usize) -> Option<*mut u8> {
    SHELVES.with(|all| {
        let (shelf, block) = (&all[class], all[class].first.get());
        (!block.is_null()).then(|| {
            // SAFETY: `dealloc` wrote the address there, and only this thread's shelf owns the block.
            shelf.first.set(unsafe { block.cast::<*mut u8>().read() });
            shelf.room.set(shelf.room.get() + 1);
            block
        })
    })
}

// SAFETY: the layout of a class is as large and as aligned as each one that falls in it, a block is
// on a shelf only between its `dealloc` and its next `alloc`, and nothing here unwinds.
unsafe impl GlobalAlloc for Reusing {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let class = class_of(layout);
        // SAFETY: neither layout is empty.
        class
            .and_then(take)
            .unwrap_or_else(|| unsafe { System.alloc(class.map_or(layout, layout_of)) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: neither layout is empty.
        unsafe { System.alloc_zeroed(class_of(layout).map_or(layout, layout_of)) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        SHELVES.with(|all| match class_of(layout).map(|class| (class, &all[class])) {
            Some((_, shelf)) if shelf.room.get() > 0 => {
                // SAFETY: the caller gives the block up, and every class has room for an address.
                unsafe { block.cast::<*mut u8>().write(shelf.first.replace(block)) };
                shelf.room.set(shelf.room.get() - 1);
            }
            // SAFETY: this is the layout with which the block came from `System`.
            found => unsafe { System.dealloc(block, found.map_or(layout, |it| layout_of(it.0))) },
        });
    }

    unsafe fn realloc(&self, block: *mut u8, old: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the size makes a layout, and that the block has the old one.
        unsafe {
            let new = Layout::from_size_align_unchecked(size, old.align());
            match (class_of(old), class_of(new)) {
                (None, None) => System.realloc(block, old, size),
                (before, after) if before == after => block,
                _ => {
                    let moved = self.alloc(new);
                    if !moved.is_null() {
                        ptr::copy_nonoverlapping(block, moved, old.size().min(size));
                        self.dealloc(block, old);
                    }
                    moved
                }
            }
        }
    }
}
