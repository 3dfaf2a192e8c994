import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.ReentrantLock;

/** Three deadlocks: monitors, ReentrantLocks between threads of one name, and the initialisation of two classes. */
public class Stuck {
    static final CountDownLatch holding = new CountDownLatch(6);

    static class First { static { meet(); new Second(); } }
    static class Second { static { meet(); new First(); } }

    static void meet() {
        holding.countDown();
        try { holding.await(); } catch (InterruptedException e) { throw new IllegalStateException(e); }
    }

    static Runnable monitors(Object own, Object other) {
        return () -> { synchronized (own) { meet(); synchronized (other) { } } };
    }

    static Runnable locks(ReentrantLock own, ReentrantLock other) {
        return () -> { own.lock(); meet(); other.lock(); };
    }

    public static void main(String[] arguments) throws InterruptedException {
        Object a = new Object(), b = new Object();
        ReentrantLock c = new ReentrantLock(), d = new ReentrantLock();
        new Thread(monitors(a, b), "two\nlines").start();
        new Thread(monitors(b, a), "say \"hi\"").start();
        new Thread(locks(c, d), "twin").start();
        new Thread(locks(d, c), "twin").start();
        new Thread(() -> new First(), "first").start();
        new Thread(() -> new Second(), "second").start();
        holding.await();
        System.out.println("stuck");
    }
}
