// The structures of the system's interface have glibc's sizes, and its offset for a late member.
#include "support/check.h"

#include <elf.h>
#include <netdb.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netinet/tcp.h>
#include <signal.h>
#include <stddef.h>
#include <sys/epoll.h>
#include <sys/msg.h>
#include <sys/sem.h>
#include <sys/shm.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/sysinfo.h>
#include <termios.h>
#include <utmp.h>

#define SHOW(type, member) printf("%s %zu, %s %zu\n", #type, sizeof(type), #member, offsetof(type, member))

int main(void)
{
    SHOW(siginfo_t, si_stime);
    SHOW(siginfo_t, si_fd);
    SHOW(siginfo_t, si_overrun);
    SHOW(siginfo_t, si_arch);
    SHOW(struct sigevent, sigev_notify_attributes);
    SHOW(ucontext_t, uc_sigmask);
    SHOW(struct termios, c_ospeed);
    SHOW(struct statx, stx_mnt_id);
    SHOW(struct statfs, f_flags);
    SHOW(struct statvfs, f_namemax);
    SHOW(struct sysinfo, mem_unit);
    SHOW(struct utmp, ut_addr_v6);
    SHOW(struct epoll_event, data);
    SHOW(struct signalfd_siginfo, ssi_addr);
    SHOW(struct shmid_ds, shm_nattch);
    SHOW(struct semid_ds, sem_nsems);
    SHOW(struct msqid_ds, msg_lrpid);
    SHOW(struct msghdr, msg_flags);
    SHOW(struct sockaddr_storage, ss_family);
    SHOW(struct sockaddr_in6, sin6_scope_id);
    SHOW(struct group_source_req, gsr_source);
    SHOW(struct addrinfo, ai_canonname);
    SHOW(struct ifreq, ifr_mtu);
    SHOW(struct ip, ip_dst);
    SHOW(struct iphdr, daddr);
    SHOW(struct tcp_info, tcpi_total_retrans);
    SHOW(Elf32_Ehdr, e_shstrndx);
    SHOW(Elf64_Ehdr, e_shstrndx);
    SHOW(Elf32_Phdr, p_flags);
    SHOW(Elf64_Phdr, p_align);
    SHOW(Elf64_Shdr, sh_info);
    SHOW(Elf32_Sym, st_shndx);
    SHOW(Elf64_Sym, st_size);
    SHOW(Elf64_Rela, r_addend);
}
